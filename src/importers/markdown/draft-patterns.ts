/** The patterns by which generators' settings mark drafts. Unlike `--exclude`, they may have `[0-9]` and `{a,b}`. */

import picomatch from 'picomatch'
import { type FileTest, matcher, wildcards } from '../shared/patterns.ts'

function glob(pattern: string): FileTest {
  const path = pattern.replace(/\/+$/, '')
  // Hugo writes `{/blog,/news}`.
  const body = path.replace(/^\.?\/|(?<=^\{(?:[^{}]*,)?)\//g, '')
  const rooted = path.includes('/') ? body : `**/${body}`
  const options = { dot: true, nocase: true, noextglob: true, nonegate: true, windows: false }
  const test = picomatch([rooted, `${rooted}/**`], options)
  return (file) => test(file) || test(file.replace(/\/$/, ''))
}

/** Brackets may also be part of a name. Either reading makes a draft, and only the literal one publishes. */
export const draftMatcher = (patterns: readonly string[]): FileTest =>
  matcher(patterns, (pattern, isNegated) => {
    const literal = wildcards(pattern)
    if (isNegated || !/[[{]/.test(pattern)) return literal
    const expanded = glob(pattern)
    return (file) => literal(file) || expanded(file)
  })
