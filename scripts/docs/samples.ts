/** Checks the samples that are not TypeScript, and collects those that are. */

import { spawnSync } from 'node:child_process'
import { transformSync } from 'esbuild'
import { parse as parseToml } from 'smol-toml'
import { COMMANDS } from '../../src/cli/commands.ts'
import { messageOf } from '../../src/core/utils/errors.ts'
import type { Problem } from './entry.ts'
import type { Example } from './jsdoc.ts'
import { tokensIn } from './links.ts'

export interface Sample extends Example {
  page: string
}

export const samplesIn = (pages: ReadonlyMap<string, string>): Sample[] =>
  [...pages].flatMap(([page, text]) =>
    tokensIn(text).flatMap((token) =>
      token.type === 'code' ? { page, language: token.lang ?? '', code: token.text } : [],
    ),
  )

function checkFlags(code: string): void {
  for (const [, name = '', rest = ''] of code.matchAll(
    /\bflexedge ([a-z]+)((?:[^\n#|]|(?<=\\)\n)*)/g,
  )) {
    // Any other is a module's.
    const { options = [], passesOn = true } = COMMANDS[name]
      ? { passesOn: false, ...COMMANDS[name] }
      : {}
    const known: readonly string[] = [...options, 'help', 'json']
    const stray = rest.match(/(?<= --)[\w-]+/g)?.find((flag) => !known.includes(flag))
    if (stray && !passesOn) throw new Error(`flexedge ${name} has no --${stray}`)
  }
}

function checkShell(code: string): void {
  const { status, stderr } = spawnSync('bash', ['-n'], { input: code, encoding: 'utf8' })
  if (status !== 0) throw new Error(stderr)
  checkFlags(code)
}

/** Each throws for a sample that is wrong. The last ones are only shown. */
const CHECKS: Readonly<Record<string, (code: string) => unknown>> = {
  sh: checkShell,
  json: JSON.parse,
  toml: parseToml,
  js: (code) => transformSync(code, { loader: 'js', logLevel: 'silent' }),
  css(code) {
    const [warning] = transformSync(code, { loader: 'css', logLevel: 'silent' }).warnings
    if (warning) throw new Error(warning.text)
  },
  ...Object.fromEntries(
    ['html', 'markdown', 'yaml', 'csv', 'diff', 'text'].map((name) => [name, String]),
  ),
}

export const isTypeScript = ({ language }: Sample): boolean => /^tsx?$/.test(language)

export function badSamples(samples: readonly Sample[]): Problem[] {
  return samples.flatMap(({ page, language, code }) => {
    try {
      const check = CHECKS[language]
      if (!check) throw new Error(`Name its language: ts, tsx, ${Object.keys(CHECKS).join(', ')}`)
      check(code)
      return []
    } catch (error) {
      return { file: page, message: `The sample "${code.split('\n')[0]}": ${messageOf(error)}` }
    }
  })
}
