import { randomBytes } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { parseEnv } from 'node:util'

const FILE = '.dev.vars'

const randomSecrets = (): Record<string, string> => ({
  ADMIN_TOKEN: randomBytes(32).toString('hex'),
  WEBHOOK_SECRET: `whsec_${randomBytes(32).toString('base64')}`,
  GITHUB_WEBHOOK_SECRET: randomBytes(32).toString('hex'),
})

/** The local secrets, which are made up on first use. */
export function ensureDevVars(): Record<string, string | undefined> {
  if (!existsSync(FILE)) {
    const lines = Object.entries(randomSecrets()).map(([name, value]) => `${name}=${value}\n`)
    writeFileSync(FILE, lines.join(''), { mode: 0o600 })
  }
  return parseEnv(readFileSync(FILE, 'utf8').replace(/^\uFEFF/, ''))
}
