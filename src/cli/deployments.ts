/** What `deploy` keeps of each worker, since Cloudflare never shows a secret again. */
import { appendFileSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { messageOf } from '../core/utils/errors.ts'
import { readVars, type Vars, writeVars } from './secrets.ts'

export const DEPLOY_VARS = '.deploy.vars'

export interface Deployment {
  file: string
  /**
   * The secrets, the address as `SITE_URL`, and whose they are: `WORKER`, `ACCOUNT` and `ENVIRONMENT`.
   * A file from an earlier release does not say whose it is.
   */
  vars: Vars
}

/** A copy, such as `.deploy.vars.bak`, names a worker that its own name does not. */
const isInPlace = ({ file, vars: { WORKER, ACCOUNT } }: Deployment): boolean =>
  !WORKER || ['', `.${WORKER}`, `.${WORKER}.${ACCOUNT}`].includes(file.slice(DEPLOY_VARS.length))

function readDeployment(file: string): Deployment[] {
  try {
    return [{ file, vars: readVars(file) }]
  } catch (error) {
    // Such as an editor's swap file.
    console.error(`${file} is passed over: it ${messageOf(error)}`)
    return []
  }
}

/** The newest first, since an address may have passed from one worker to another. */
export const savedDeployments = (): Deployment[] =>
  readdirSync('.')
    .filter((file) => file === DEPLOY_VARS || file.startsWith(`${DEPLOY_VARS}.`))
    .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs)
    .flatMap(readDeployment)
    .filter(isInPlace)

export const savedOrigin = ({ vars }: Deployment): string | undefined =>
  URL.parse(vars.SITE_URL ?? '')?.origin

/**
 * The addresses of an environment, where the empty name is the top level's. A file from an earlier
 * release does not count: it has the address of whichever was deployed last.
 */
export function originsOf(environment: string): string[] {
  const found = savedDeployments().filter(({ vars }) => vars.ENVIRONMENT === environment)
  return [...new Set(found.flatMap((deployment) => savedOrigin(deployment) ?? []))]
}

function keepOutOfGit(file: string): void {
  const pattern = `${DEPLOY_VARS}*`
  const text = existsSync('.gitignore') ? readFileSync('.gitignore', 'utf8') : ''
  if (text.split(/\r?\n/).some((line) => line === pattern || line === file)) return
  appendFileSync('.gitignore', `${/[^\n]$/.test(text) ? '\n' : ''}${pattern}\n`)
  console.error(`Added ${pattern} to .gitignore, since these files hold secrets.`)
}

export function saveDeployment({ file, vars }: Deployment): void {
  keepOutOfGit(file)
  writeVars(file, vars)
}
