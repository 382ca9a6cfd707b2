import { parseArgs } from 'node:util'
import { normalized } from '../build/flags.ts'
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

/** The command acts on these, or gives them to wrangler anew, so that the two cannot read them differently. */
const WITHHELD: readonly Name[] = ['name', 'env', 'config', 'cwd', 'location', 'secrets-file']

export type Flags = {
  [N in Name]?: (typeof OPTIONS)[N] extends typeof texts ? string[] : string
} & {
  isDryRun: boolean
  /** The other arguments, for `wrangler deploy`. */
  passed: string[]
}

/** Takes each form of `--dry-run` out. As in wrangler, the last counts. */
function withoutDryRun(given: readonly string[]): { isDryRun: boolean; args: string[] } {
  let isDryRun = false
  const args: string[] = []
  for (let index = 0; index < given.length; index++) {
    const arg = given[index] as string
    const [flag, no, inline] = /^--(no-)?dry-run(?:=(.*))?$/s.exec(arg) ?? []
    if (!flag) {
      args.push(arg)
      continue
    }
    const value =
      inline ?? (/^(true|false)$/.test(given[index + 1] ?? '') ? given[++index] : 'true')
    if (value !== 'true' && value !== 'false')
      throw new UsageError(`${arg}: expected --dry-run alone, or with true or false`)
    isDryRun = !no && value === 'true'
  }
  return { isDryRun, args }
}

export function parseFlags(given: readonly string[]): Flags {
  // Some package managers pass on the `--` of `run deploy -- …`, after which wrangler reads no flag.
  const { isDryRun, args } = withoutDryRun(given.filter((arg) => arg !== '--').map(normalized))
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
    isDryRun,
    passed: args.filter((_, index) => !withheld.has(index)),
  }
}
