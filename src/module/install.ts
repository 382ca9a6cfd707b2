/** Turns a module's definition into what serving asks of it. */

import { STAFF } from '../core/schema/access.ts'
import { quote, StoreError } from '../core/utils/errors.ts'
import { moduleSchema } from '../db/module-schema.ts'
import type { InstalledModule, RouteAddress } from '../serve/module.ts'
import { isLazy } from './check-definition.ts'
import { checkAddress, checkRoutes } from './check-routes.ts'
import type { ModuleDefinition } from './definition.ts'
import { loadKey } from './load.ts'
import { openContext } from './open-context.ts'
import { queueName } from './queue-name.ts'

/** A hook that fails hands out nothing. An outage is passed on, since the visitor may well have access. */
function grantsOf(
  { name, grants }: ModuleDefinition,
  open: InstalledModule['open'],
): InstalledModule['grants'] {
  if (!grants) return undefined
  return async (invocation, user, request) => {
    try {
      const given = await grants(user, { ...(await open(invocation)), request })
      const isOwn = (grant: string): boolean =>
        grant.startsWith(`${name}:`) ||
        (invocation.runtime.site.roles.includes(grant) && !STAFF.includes(grant))
      const stray = given.find((grant) => !isOwn(grant))
      if (stray === undefined) return given
      throw new Error(
        `It cannot hand out ${quote(stray)}: expected "${name}:…", or a role other than admin and editor`,
      )
    } catch (error) {
      if (error instanceof StoreError) throw error
      console.error(`The grants of the module "${name}" failed, so it hands out none:`, error)
      return []
    }
  }
}

function routesOf({ name, routes }: ModuleDefinition): InstalledModule['routes'] {
  if (!isLazy(routes)) return routes ? checkRoutes(name, routes()) : []
  return routes.paths.map((text) => {
    const [method, ...rest] = text.split(' ')
    const address = { method, path: rest.join(' ') } as RouteAddress
    checkAddress(name, address)
    return address
  })
}

export function installModule(definition: ModuleDefinition): InstalledModule {
  const { name, migrations = [], queues = {}, action, signInPath, pageGrant } = definition
  const schema = moduleSchema(
    name,
    isLazy(migrations) ? migrations.steps : migrations.length,
    async () => (await loadKey(definition, 'migrations')) ?? [],
  )
  const open: InstalledModule['open'] = async (invocation, options) => {
    await schema.require(invocation.db)
    return openContext(invocation, { module: name, ...options })
  }
  const listener = definition.onChange && queueName(name, 'onChange')
  const queueNames = new Map(
    Object.entries(queues).map(([own, worker]) => [
      queueName(name, own),
      { isSlow: isLazy(worker) ? Boolean(worker.task) : typeof worker !== 'function' },
    ]),
  )
  if (listener) queueNames.set(listener, { isSlow: false })
  return {
    name,
    definition,
    signInPath,
    schema,
    queueNames,
    listener,
    routes: routesOf(definition),
    open,
    grants: grantsOf(definition, open),
    pageGrant,
    action:
      action &&
      (async (invocation, view) =>
        (await loadKey(definition, 'action'))?.(view, await open(invocation))),
  }
}
