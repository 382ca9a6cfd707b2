import { randomBytes } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { parseEnv } from 'node:util'
import { decode } from '../core/media/decode.ts'

export type Vars = Record<string, string | undefined>

export const DEV_VARS = '.dev.vars'

export const randomSecrets = (): Record<string, string> => ({
  ADMIN_TOKEN: randomBytes(32).toString('hex'),
  WEBHOOK_SECRET: `whsec_${randomBytes(32).toString('base64')}`,
  GITHUB_WEBHOOK_SECRET: randomBytes(32).toString('hex'),
})

const readText = (file: string): string => decode(readFileSync(file), 'windows-1252')

/** Bare where a shell and `parseEnv` both read it so. */
function quoted(value: string): string {
  if (/^[\w+/=:.-]*$/.test(value)) return value
  const mark = [...'\'"`'].find((quote) => !value.includes(quote)) ?? ''
  return mark + value + mark
}

const linesOf = (entries: readonly [string, string | undefined][]): string =>
  entries.map(([name, value]) => (value === undefined ? '' : `${name}=${quoted(value)}\n`)).join('')

export const readVars = (file: string): Vars => (existsSync(file) ? parseEnv(readText(file)) : {})

export function writeVars(file: string, vars: Vars, flag: 'w' | 'wx' = 'w'): void {
  writeFileSync(file, linesOf(Object.entries(vars)), { mode: 0o600, flag })
}

/**
 * Never replaces a value, so that servers which start together share their secrets. A file without
 * a token, as one that was begun for a module's setting, gets the secrets that it lacks.
 */
export function readOrCreateVars(file: string): Vars {
  try {
    writeVars(file, randomSecrets(), 'wx')
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
  }
  const vars = readVars(file)
  if ('ADMIN_TOKEN' in vars || Object.keys(vars).length === 0) return vars
  const lacking = Object.entries(randomSecrets()).filter(([name]) => !(name in vars))
  writeFileSync(file, `${readText(file).trimEnd()}\n${linesOf(lacking)}`)
  return readVars(file)
}
