/** A route belongs to one worker, and `--env` and `--name` both inherit those at the configuration's top. */
import { Failure } from '../command-line.ts'
import { type Deployment, savedOrigin } from '../deployments.ts'
import { remoteOf } from './run.ts'
import { deployedSecrets } from './secrets.ts'
import type { Target } from './target.ts'

function inheritedRoutes({ worker, config, rawConfig }: Target): string[] {
  const own = rawConfig.env?.[config.targetEnvironment ?? '']
  // Workers Builds gives the main worker another name.
  const isMain = [rawConfig.name, process.env.WRANGLER_CI_OVERRIDE_NAME].includes(worker)
  if (isMain || own?.routes || own?.route) return []
  return [rawConfig.routes ?? [], rawConfig.route ?? []]
    .flat()
    .map((route) => (typeof route === 'string' ? route : route.pattern))
}

/** Refuses to move the main worker's routes to a further one, unless that has had them before. */
export async function checkRoutes(
  target: Target,
  account: string | undefined,
  deployment: Deployment,
): Promise<void> {
  const routes = inheritedRoutes(target)
  const main = target.rawConfig.name
  const host = URL.parse(savedOrigin(deployment) ?? '')?.host
  const hadThem = routes.some((route) => /^(?:https?:\/\/)?\*?([^/]*)/.exec(route)?.[1] === host)
  if (!main || routes.length === 0 || hadThem) return
  if (!(await deployedSecrets(remoteOf({ ...target, worker: main }, account)))) return
  throw new Failure(
    `"${target.worker}" would take ${routes.join(', ')} away from "${main}". Nothing was deployed.`,
    ['Deploy it as an environment that has routes of its own, or routes = [] for none.'],
  )
}
