import type { ModulePart } from 'flexedge/module'
import { readLink } from './control.ts'
import { routes } from './routes.ts'
import { syncScreen } from './screen.ts'
import { MIGRATIONS } from './tables.ts'
import { tokenWarning } from './token.ts'

export const manage: ModulePart<
  'migrations' | 'routes' | 'queues' | 'screens' | 'missingSettings' | 'onPush'
> = {
  migrations: MIGRATIONS,
  routes,
  // The parsers load only when there is work.
  queues: { sync: { step: async (jobs, ctx) => (await import('./step.ts')).step(jobs, ctx) } },
  screens: [syncScreen],
  missingSettings: (env) => [tokenWarning(env) && 'GITHUB_TOKEN'],
  async onPush({ repository, ref, delivery }, ctx) {
    const link = await readLink(ctx)
    if (!link) return undefined
    const isLinkedBranch = ref === `refs/heads/${link.branch}`
    if (link.repository.toLowerCase() !== repository.toLowerCase()) {
      // It may be the linked repository under a new name.
      if (isLinkedBranch) await ctx.db.write([ctx.queue('sync').add('locate')])
      return undefined
    }
    if (!isLinkedBranch) return 'ignored'
    return (await ctx.db.writeOnce(delivery, [ctx.queue('sync').add('push')]))
      ? 'queued'
      : 'repeated'
  },
}
