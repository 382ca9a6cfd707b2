import { parseArgs } from 'node:util'
import { UsageError } from '../command-line.ts'

const text = { type: 'string' } as const
const texts = { type: 'string', multiple: true } as const

/** Those that the command has to know of. Wrangler has many more. */
const OPTIONS = {
  name: text,
  env: { ...text, short: 'e' },
  config: { ...text, short: 'c' },
  profile: text,
  'env-file': texts,
  var: texts,
  'dispatch-namespace': text,
  cwd: text,
  location: text,
  'secrets-file': text,
} as const

type Name = keyof typeof OPTIONS

/** The command acts on these, or gives them to wrangler anew. */
const WITHHELD: readonly Name[] = ['config', 'cwd', 'location', 'secrets-file']

export type Flags = {
  [N in Name]?: (typeof OPTIONS)[N] extends typeof texts ? string[] : string
} & {
  isDryRun: boolean
  /** The words for `wrangler deploy`. */
  passed: string[]
}

/** Wrangler also takes `--dryRun` and `-e=staging`. */
const normalized = (word: string): string =>
  word
    .replace(/^--[a-z][\w-]*/, (flag) => flag.replace(/[A-Z]/g, (up) => `-${up.toLowerCase()}`))
    .replace(/^-e=/, '--env=')
    .replace(/^-c=/, '--config=')

export function parseFlags(words: readonly string[]): Flags {
  const args = words.map(normalized)
  const { values, tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true })
  const withheld = new Set<number>()
  for (const token of tokens) {
    if (token.kind !== 'option' || !Object.hasOwn(OPTIONS, token.name)) continue
    if (token.value === undefined || (!token.inlineValue && token.value.startsWith('-')))
      throw new UsageError(`${token.rawName} needs a value`)
    if (WITHHELD.includes(token.name as Name))
      withheld.add(token.index).add(token.index + Number(!token.inlineValue))
  }
  if (values['dispatch-namespace'])
    throw new UsageError('A dispatch namespace has no cron, which a site needs')
  return {
    ...(values as Pick<Flags, Name>),
    isDryRun: args.some(
      (word, index) => /^--dry-run(=true)?$/.test(word) && args[index + 1] !== 'false',
    ),
    passed: args.filter((_, index) => !withheld.has(index)),
  }
}
