/** Which saved file is the target's. No other's secrets may go to it. */
import { existsSync } from 'node:fs'
import { Failure } from '../command-line.ts'
import { DEPLOY_VARS, type Deployment, savedDeployments, savedOrigin } from '../deployments.ts'
import { isOnWorkersDev } from './address.ts'
import type { Target } from './target.ts'

/** A file that does not say whose it is: one from an earlier release, or written by hand. */
const unowned = (name: string): Deployment | undefined =>
  savedDeployments().find(({ file, vars }) => file === name && !vars.WORKER)

/** Without routes or environments, each deploy that got through has saved an address. */
function neverDeployed({ environment, rawConfig }: Target): Deployment | undefined {
  const { env, route, routes } = rawConfig
  const old = unowned(DEPLOY_VARS)
  return environment === '' && !(env || route || routes || old?.vars.SITE_URL) ? old : undefined
}

/** The target's file, or else a new one that is not written yet. */
export function deploymentOf(target: Target, account: string | undefined): Deployment {
  const { worker, environment, profile } = target
  const owner = { WORKER: worker, ACCOUNT: account ?? `profile-${profile}` }
  const byName = `${DEPLOY_VARS}.${worker}`
  const own =
    savedDeployments().find(
      ({ vars }) => vars.WORKER === worker && vars.ACCOUNT === owner.ACCOUNT,
    ) ??
    unowned(byName) ??
    neverDeployed(target)
  const names = [...(environment === '' ? [DEPLOY_VARS] : []), byName, `${byName}.${owner.ACCOUNT}`]
  const file = own?.file ?? names.find((name) => !existsSync(name))
  if (!file) throw new Failure(`${names.at(-1)} holds the secrets of another worker. Rename it.`)
  return {
    file,
    vars: { ...own?.vars, ...owner, ENVIRONMENT: environment ?? own?.vars.ENVIRONMENT },
  }
}

/** Earlier releases kept one file, with the secrets of the first deploy and the address of the last. */
function isLikelyOwn(old: Deployment, target: Target, addresses: readonly string[]): boolean {
  const origin = savedOrigin(old)
  if (!origin || addresses.includes(origin)) return true
  // A domain may have taken its place, but another such address is another account's.
  if (isOnWorkersDev(origin, target)) return !addresses.some((each) => isOnWorkersDev(each, target))
  return target.environment === ''
}

/** For a worker whose token is unknown, adds the file of an earlier release. Save it once the site has taken the token. */
export function withUnowned(
  own: Deployment,
  target: Target,
  addresses: readonly string[],
): Deployment {
  const old = unowned(DEPLOY_VARS)
  if (!old || own.vars.ADMIN_TOKEN || !isLikelyOwn(old, target, addresses)) return own
  return {
    file: target.environment === '' && !existsSync(own.file) ? old.file : own.file,
    vars: { ...old.vars, ...own.vars },
  }
}
