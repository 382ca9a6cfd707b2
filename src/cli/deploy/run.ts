import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { text } from 'node:stream/consumers'
import { stripVTControlCharacters } from 'node:util'
import { Failure } from '../command-line.ts'
import { succeeds, withCleanup } from '../temporary.ts'
import { wranglerScript } from '../wrangler.ts'
import type { Target } from './target.ts'

export interface Output {
  ok: boolean
  out: string
  errors: string
}

/** Runs wrangler on the target, in its account. */
export type Remote = (args: string[], input?: string) => Promise<Output>

/** Runs wrangler in the terminal. Gives whether it succeeded. */
export async function runShown(args: string[], env: NodeJS.ProcessEnv = {}): Promise<boolean> {
  const child = spawn(process.execPath, [wranglerScript(), ...args], {
    stdio: 'inherit',
    env: { ...process.env, ...env },
  })
  return succeeds(child)
}

export async function runCaptured(
  args: string[],
  input = '',
  env: NodeJS.ProcessEnv = {},
): Promise<Output> {
  const child = spawn(process.execPath, [wranglerScript(), ...args], {
    // Another level would hide the answer, or bury it.
    env: { ...process.env, ...env, WRANGLER_LOG: 'log' },
  })
  child.stdin.end(input)
  const [[code], out, errors] = await Promise.all([
    once(child, 'close'),
    text(child.stdout),
    text(child.stderr),
  ])
  const plain = stripVTControlCharacters
  return { ok: code === 0, out: plain(out), errors: plain(errors).trim() }
}

export function jsonIn<T>({ ok, out, errors }: Output, what: string): T {
  if (!ok) throw new Failure(`${what} could not be read:\n${errors}`)
  return JSON.parse(out.slice(out.search(/^[[{]/m)))
}

/** Has a file for as long as `use` takes, even if the command is stopped meanwhile. */
export async function withFile<T>(
  folder: string,
  content: string,
  use: (file: string) => Promise<T>,
): Promise<T> {
  const file = join(folder, `.flexedge-${randomUUID()}.json`)
  return withCleanup(
    () => rmSync(file, { force: true }),
    () => {
      writeFileSync(file, content, { mode: 0o600 })
      return use(file)
    },
  )
}

/** It lies beside the site's own, since paths and wrangler's profile depend on the folder. */
export const withConfig = <T>(
  { configFile }: Target,
  config: object,
  use: (file: string) => Promise<T>,
): Promise<T> => withFile(dirname(configFile), JSON.stringify(config), use)

/** Its configuration has one worker and no environments, which no command can take for another. */
export function remoteOf(target: Target, account: string | undefined): Remote {
  const { worker: name, profile } = target
  const config = { name, account_id: account, compliance_region: target.config.compliance_region }
  const flags = ['--env=', ...(profile ? ['--profile', profile] : [])]
  // Some commands read no account from the configuration.
  const env = { CLOUDFLARE_ACCOUNT_ID: account }
  return (args, input) =>
    withConfig(target, config, (file) =>
      runCaptured([...args, '--config', file, ...flags], input, env),
    )
}
