import { githubWebhook, type PushHandler } from '../../../modules/github/webhook.ts'
import { toRoute } from '../../manage/modules/routes.ts'
import type { Route } from '../../manage/route.ts'
import { loadKey } from '../../module/load.ts'
import { openContext } from '../../module/open-context.ts'
import type { Invocation } from '../../serve/invocation.ts'
import type { InstalledModule } from '../../serve/module.ts'
import type { Runtime } from '../../serve/runtime.ts'

/** It is in no list of modules, so a site's own may have this name too. */
const name = 'github'
const open: InstalledModule['open'] = (invocation) => openContext(invocation, { module: name })

/** Offers a push to each module's `onPush`, until one takes it. */
const offerTo =
  (modules: readonly InstalledModule[], invocation: Invocation): PushHandler =>
  async (push) => {
    for (const module of modules) {
      const onPush = await loadKey(module.definition, 'onPush')
      const result = await onPush?.(push, await module.open(invocation))
      if (result) return result
    }
    return undefined
  }

/** The webhook as one of the API's own routes. */
export function githubRoutes({ modules }: Runtime): Route[] {
  const routeWith = (onPush?: PushHandler): Route => toRoute({ name, open }, githubWebhook(onPush))
  return [
    {
      ...routeWith(),
      module: undefined,
      secret: 'GITHUB_WEBHOOK_SECRET',
      handle: (ctx) => routeWith(offerTo(modules, ctx.invocation)).handle(ctx),
    },
  ]
}
