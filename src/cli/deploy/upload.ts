import { readFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { relative } from 'node:path'
import type { Unstable_RawConfig } from 'wrangler'
import { withBuild } from '../build/deploy.ts'
import { Failure } from '../command-line.ts'
import type { Vars } from '../secrets.ts'
import type { Flags } from './flags.ts'
import { runShown, withConfig, withFile } from './run.ts'
import type { Target } from './target.ts'

interface Upload {
  secrets: Vars
  account?: string
  /** In place of the site's own. */
  config?: Unstable_RawConfig
}

interface LogEntry {
  type: string
  targets?: string[]
}

/** What wrangler's defaults would undo with each deploy. */
const SETTINGS = [
  ['keep_vars', 'keep_vars = true', '"wrangler deploy" drops the variables set in the dashboard'],
  ['preview_urls', 'preview_urls = false', 'old versions stay reachable, with their old secrets'],
  ['observability', 'observability.enabled = true', 'each deploy switches the logs off'],
] as const

export function warnOfSettings({ config, configFile }: Target): void {
  const lacking = SETTINGS.filter(([key]) => config[key] === undefined)
  if (lacking.length === 0) return
  console.error(`Warning: add these settings at the top of ${relative('.', configFile)}.`)
  for (const [, line, harm] of lacking) console.error(`  ${line}  # Or else ${harm}.`)
}

function argumentsFor({ config, worker }: Target, { passed, env, isDryRun }: Flags): string[] {
  const saysOfVars =
    config.keep_vars !== undefined || passed.some((word) => /^--(no-)?keep-vars/.test(word))
  return [
    'deploy',
    ...passed,
    `--name=${worker}`,
    ...(env === undefined ? [] : [`--env=${env}`]),
    ...(isDryRun ? ['--dry-run'] : []),
    ...(saysOfVars ? [] : ['--keep-vars']),
  ]
}

/** Builds the site and runs `wrangler deploy`. Gives the routes and other triggers, as wrangler prints them. */
export async function upload(
  target: Target,
  flags: Flags,
  { secrets, account, config }: Upload,
): Promise<string[]> {
  const deployWith = (configFile: string | undefined, more: string[]): Promise<string> =>
    withFile(tmpdir(), JSON.stringify(secrets), (secretsFile) =>
      withFile(tmpdir(), '', async (log) => {
        const args = [...argumentsFor(target, flags), ...more]
        if (configFile) args.push('--config', configFile)
        if (Object.keys(secrets).length > 0) args.push('--secrets-file', secretsFile)
        const env = { WRANGLER_OUTPUT_FILE_PATH: log, CLOUDFLARE_ACCOUNT_ID: account }
        if (!(await runShown(args, env)))
          throw new Failure(
            'wrangler could not deploy the site. Fix the cause above, and run this again.',
          )
        return readFileSync(log, 'utf8')
      }),
    )
  const site = { config: target.config, rawConfig: config ?? target.rawConfig }
  const log = await withBuild(site, flags.passed, ({ config: copy = config, words: buildArgs }) =>
    copy
      ? withConfig(target, copy, (file) => deployWith(file, buildArgs))
      : deployWith(flags.config, buildArgs),
  )
  if (flags.isDryRun) return []
  const entries = log.match(/.+/g)?.map((line): LogEntry => JSON.parse(line))
  const targets = entries?.findLast(({ type }) => type === 'deploy')?.targets
  if (!targets) throw new Failure('wrangler stopped before it had deployed the site')
  return targets
}
