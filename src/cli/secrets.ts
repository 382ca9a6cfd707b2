import { randomBytes } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { parseEnv } from 'node:util'
import { decode } from '../import/decode.ts'

type Vars = Record<string, string | undefined>

export const DEV_VARS = '.dev.vars'
/** What `deploy` has set, since Cloudflare never shows a secret again. */
export const DEPLOY_VARS = '.deploy.vars'

export const randomSecrets = (): Record<string, string> => ({
  ADMIN_TOKEN: randomBytes(32).toString('hex'),
  WEBHOOK_SECRET: `whsec_${randomBytes(32).toString('base64')}`,
  GITHUB_WEBHOOK_SECRET: randomBytes(32).toString('hex'),
})

export const readVars = (file: string): Vars =>
  existsSync(file) ? parseEnv(decode(readFileSync(file), 'windows-1252')) : {}

export function writeVars(file: string, vars: Vars, flag: 'w' | 'wx' = 'w'): void {
  const lines = Object.entries(vars).map(([name, value]) => `${name}=${value}\n`)
  writeFileSync(file, lines.join(''), { mode: 0o600, flag })
}

/** Never replaces the file, so that servers which start together share their secrets. */
export function readOrCreateVars(file: string): Vars {
  try {
    writeVars(file, randomSecrets(), 'wx')
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
  }
  return readVars(file)
}
