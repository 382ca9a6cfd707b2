/** Which worker is meant. It is settled once, since wrangler's commands each have their own rule. */
import { Failure } from '../command-line.ts'
import { type Configuration, loadEnvFiles, readConfig } from '../configuration.ts'
import type { Flags } from './flags.ts'

export interface Target extends Configuration {
  worker: string
  /** Empty for the top level, and undefined for a worker that has another name than its configuration's. */
  environment: string | undefined
  configFile: string
  profile: string | undefined
}

export function findTarget(flags: Flags): Target {
  loadEnvFiles(flags.env, flags['env-file'])
  const { config, rawConfig } = readConfig(flags.config, flags.env)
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
