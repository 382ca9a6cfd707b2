import { readFileSync } from 'node:fs'
import { Failure } from '../command-line.ts'
import type { Deployment } from '../deployments.ts'
import { randomSecrets, readVars, type Vars } from '../secrets.ts'
import { isCi } from './ci.ts'
import { jsonIn, type Remote } from './run.ts'

/** Undefined if there is no such worker. A secret is never replaced, so any other doubt ends the command. */
export async function deployedSecrets(remote: Remote): Promise<string[] | undefined> {
  const answer = await remote(['secret', 'list', '--format', 'json'])
  if (!answer.ok && /Worker .* not found/.test(answer.errors)) return undefined
  return jsonIn<{ name: string }[]>(answer, "The worker's secrets").map(({ name }) => name)
}

/** In JSON or as a `.env` file, as wrangler takes it. */
export function readSecretsFile(file: string | undefined): Vars {
  if (!file) return {}
  const text = readFileSync(file, 'utf8')
  if (!text.trimStart().startsWith('{')) return readVars(file)
  try {
    return JSON.parse(text)
  } catch {
    // The parser's message would quote a secret.
    throw new Failure(`${file} is not valid JSON`)
  }
}

/** In CI, the variables of their names stand in for the saved file. */
export const secretsOfCi = (): Vars =>
  Object.fromEntries(
    Object.keys(randomSecrets())
      .filter((name) => isCi() && process.env[name])
      .map((name) => [name, process.env[name]?.trim()]),
  )

/** The secrets that the worker lacks. None is made up in CI, where its only copy would be lost. */
export function lackingSecrets(present: readonly string[], known: Deployment['vars']): Vars {
  const lacking = Object.entries(randomSecrets())
    .filter(([name]) => !present.includes(name))
    .map(([name, random]) => [name, known[name] || (isCi() ? undefined : random)] as const)
  const unset = lacking.filter(([, value]) => !value).map(([name]) => name)
  if (unset.includes('ADMIN_TOKEN'))
    throw new Failure(
      'The worker needs an ADMIN_TOKEN, and one that is made up in CI would be lost.',
      [
        'Make one with "openssl rand -hex 32", keep it, and pass it to this job as the secret ADMIN_TOKEN.',
        'Or deploy once from your own machine. Nothing was deployed.',
      ],
    )
  if (unset.length > 0)
    console.error(
      `Missing from this job's variables, so their webhooks stay closed: ${unset.join(', ')}`,
    )
  return Object.fromEntries(lacking.filter(([, value]) => value))
}
