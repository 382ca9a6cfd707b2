/** The site's wrangler configuration, as wrangler reads it. */
import { existsSync } from 'node:fs'
import type { Unstable_Config, Unstable_RawConfig } from 'wrangler'
import { Failure } from './command-line.ts'
import { wranglerLibrary } from './wrangler.ts'

export interface Configuration {
  /** As it holds for this environment. */
  config: Unstable_Config
  /** As it is written. */
  rawConfig: Unstable_RawConfig
}

/** They may name the account or the environment. As in wrangler, later files win, and real variables over all. */
export function loadEnvFiles(env: string | undefined, given: readonly string[] | undefined): void {
  const files = given ?? [
    '.env',
    '.env.local',
    ...(env ? [`.env.${env}`, `.env.${env}.local`] : []),
  ]
  for (const file of files.filter(existsSync).reverse()) process.loadEnvFile(file)
}

export function readConfig(file: string | undefined, env: string | undefined): Configuration {
  const wrangler = wranglerLibrary()
  const args = { config: file, env }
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

/** A copy of the written configuration, in which `edit` has changed this environment's part. */
export function edited(
  { config, rawConfig }: Configuration,
  edit: (section: NonNullable<Unstable_RawConfig['env']>[string]) => void,
): Unstable_RawConfig {
  const copy = structuredClone(rawConfig)
  edit(copy.env?.[config.targetEnvironment ?? ''] ?? copy)
  return copy
}
