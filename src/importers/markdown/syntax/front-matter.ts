/** Finds and parses front matter: YAML, TOML, JSON, Eleventy's JavaScript, and MkDocs's bare lines. */
import { parse as readToml, TomlError } from 'smol-toml'
import { ParseError, parseJson } from '../../../core/media/decode.ts'
import { asJson, isRecord, type Stored } from '../../../core/utils/json.ts'
import { parseYaml } from './yaml.ts'

export interface FrontMatter {
  values: Stored
  /** The same with each scalar as it is spelled, so that the title `1.10` does not become 1.1. */
  spelled: Stored
  /** The text that it takes up. */
  head: string
}

const FENCED = /^((?:\s|<!--(?:(?!-->)[\s\S])*-->)*?)(---|\+\+\+|;;;)[ \t]*([a-z]*)[ \t]*\n/i
const BEGINS_WITH_KEY = /^(?:\s*#.*\n)*\s*(?:["']?[\w.-]+["']?\s*[:=]|\{|\[\w+\]\s*\n|const )/
const BARE = /^(?:[\w-]+:.*(?:\n|$)(?: {4}.*\n)*)+(?=\s*?(?:\n|$))/
/** A first line such as "Note: read this" is text, so bare lines need one of these. */
const BARE_KEYS = /^(?:title:|draft:|published:|status: *draft)/im

export function parseToml(toml: string): unknown {
  try {
    return asJson(readToml(toml, { maxDepth: 40 }))
  } catch (error) {
    if (!(error instanceof TomlError)) throw error
    const cause = error.message.split('\n')[0]?.replace(/^Invalid TOML document: /, '')
    throw new ParseError(`has bad front matter in line ${error.line + 1}: ${cause}`)
  }
}

/** Nothing is run: literals are YAML too, and anything else is refused. */
function asYaml(script: string): string {
  const yaml = script
    .replace(/^\s*\/\/.*/gm, '')
    .replaceAll('\t', '  ')
    .replace(/;[ \t]*$/gm, '')
    .replace(/^(?:export )?(?:const|let|var) +(\w+) *= */gm, '$1: ')
    .replace(/^(?=[}\]])/gm, ' ')
  const code = yaml
    .replace(/"(?:[^"\\\n]|\\.)*"|'[^'\\\n]*'|\w+:|\b(?:true|false|null)\b/g, '')
    .split('\n')
    .findIndex((line) => /[^\s\d.,:{}[\]-]/.test(line))
  if (code >= 0)
    throw new ParseError(
      `has bad front matter in line ${code + 2}: JavaScript is not run, so write a plain value`,
    )
  return yaml
}

function parse(language: string, source: string): [values: unknown, spelled?: unknown] {
  if (language === 'toml') return [parseToml(source)]
  if (language === 'json')
    return [
      parseJson(`\n${/^\s*\{/.test(source) ? source : `{${source}}`}`, 'has bad front matter'),
    ]
  if (!/^(?:ya?ml|js|javascript|node)$/.test(language))
    throw new ParseError(`has front matter in "${language}": expected YAML, TOML or JSON`)
  const yaml = language.startsWith('y') ? source : asYaml(source)
  const values = parseYaml(yaml)
  return [values, /(?<!\S)!!/.test(yaml) ? values : parseYaml(yaml, { asText: true })]
}

function find(text: string): [head: string, values: unknown, spelled?: unknown] {
  const [opening = '', before = '', fence = '', named] = FENCED.exec(text) ?? []
  const rest = text.slice(opening.length)
  // After a comment, dashes are more likely a rule.
  if (opening && (!before.trim() || BEGINS_WITH_KEY.test(rest))) {
    const end = new RegExp(
      `^(?:${fence === '---' ? '---|\\.{3}' : `[${fence[0]}]{3}`})[ \\t]*(?:\\n|$)`,
      'm',
    ).exec(rest)
    const language = named?.toLowerCase() || { '+++': 'toml', ';;;': 'json' }[fence] || 'yaml'
    if (end)
      return [
        opening + rest.slice(0, end.index + end[0].length),
        ...parse(language, rest.slice(0, end.index)),
      ]
    if (named || BEGINS_WITH_KEY.test(rest))
      throw new ParseError(`has front matter without a closing ${fence}`)
  }
  if (/^\s*\{(?:\s*\n\s*"|\s*".*[},][ \t]*(?:\n|$))/.test(text)) {
    const [json = text] = /^\s*\{(?:.*\}[ \t]*$|[\s\S]*?^\}[ \t]*$)/m.exec(text) ?? []
    return [json, parseJson(json, 'has bad front matter')]
  }
  const [bare = ''] = BARE.exec(text) ?? []
  if (!BARE_KEYS.test(bare)) return ['', {}]
  const entries = Array.from(
    bare.matchAll(/^([\w-]+):(.*(?:\n {4}.*)*)/gm),
    ([, key = '', value = '']) => [key.toLowerCase(), value.replace(/\s+/g, ' ').trim()],
  )
  return [bare, Object.fromEntries(entries)]
}

/** Whatever looks like front matter and cannot be read is refused, since as text it could publish a draft. */
export function readFrontMatter(text: string): FrontMatter {
  const [head, given, spelled = given] = find(text)
  const values = given ?? {}
  if (!isRecord(values))
    throw new ParseError('has front matter that is not a list of "name: value" lines')
  return { head, values, spelled: isRecord(spelled) ? spelled : {} }
}
