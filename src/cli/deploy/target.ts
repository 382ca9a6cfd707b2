/** Which worker is meant. It is settled once, since wrangler's commands each have their own rule. */
import { existsSync } from 'node:fs'
import type { Unstable_Config, Unstable_RawConfig } from 'wrangler'
import { Failure } from '../command-line.ts'
import { wranglerLibrary } from '../wrangler.ts'
import type { Flags } from './flags.ts'

export interface Target {
  worker: string
  /** Empty for the top level, and undefined for a worker that has another name than its configuration's. */
  environment: string | undefined
  /** As it holds for this environment. */
  config: Unstable_Config
  /** As it is written. */
  rawConfig: Unstable_RawConfig
  configFile: string
  profile: string | undefined
}

/** They may name the account or the environment. As in wrangler, later files win, and real variables over all. */
function loadEnvFiles({ env, 'env-file': given }: Flags): void {
  const files = given ?? [
    '.env',
    '.env.local',
    ...(env ? [`.env.${env}`, `.env.${env}.local`] : []),
  ]
  for (const file of files.filter(existsSync).reverse()) process.loadEnvFile(file)
}

function readConfig(flags: Flags): Pick<Target, 'config' | 'rawConfig'> {
  const wrangler = wranglerLibrary()
  const args = { config: flags.config, env: flags.env }
  const options = { hideWarnings: true, useRedirectIfAvailable: true }
  try {
    return {
      config: wrangler.unstable_readConfig(args, options),
      rawConfig: wrangler.experimental_readRawConfig(args, options).rawConfig,
    }
  } catch (error) {
    throw new Failure(`The configuration cannot be read: ${(error as Error).message}`)
  }
}

export function findTarget(flags: Flags): Target {
  loadEnvFiles(flags)
  const { config, rawConfig } = readConfig(flags)
  const environment = flags.env ?? process.env.CLOUDFLARE_ENV ?? ''
  // The order is that of `wrangler deploy`. The variable is from Workers Builds.
  const worker = process.env.WRANGLER_CI_OVERRIDE_NAME ?? flags.name ?? config.name
  if (!config.configPath || !worker)
    throw new Failure("There is no wrangler.toml with a name here. Run this in the site's folder.")
  if (!config.d1_databases.some(({ binding }) => binding === 'DB'))
    throw new Failure(
      `The worker "${worker}" would have no database: its configuration lacks the D1 binding DB.`,
      environment
        ? [`An environment inherits no bindings. Repeat them under [env.${environment}].`]
        : [],
    )
  return {
    worker,
    environment: worker === config.name ? environment : undefined,
    config,
    rawConfig,
    configFile: config.configPath,
    profile: flags.profile,
  }
}
