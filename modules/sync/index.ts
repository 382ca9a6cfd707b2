import { defineModule, type Module } from 'flexedge/core'
import { readLink } from './control.ts'
import { routes } from './routes.ts'
import { syncScreen } from './screen.ts'
import { step } from './step.ts'
import { MIGRATIONS } from './tables.ts'
import { tokenWarning } from './token.ts'

declare module 'flexedge/core' {
  interface Bindings {
    /** Gives the sync a rate limit of its own, and lets it read a private repository. */
    GITHUB_TOKEN?: string
    /** For GitHub Enterprise Server. */
    GITHUB_API_URL?: string
  }
}

/**
 * Lets a site take pages from a GitHub repository.
 *
 * @example
 * createWorker({ templates, modules: [githubSync] })
 */
export const githubSync: Module = defineModule({
  name: 'sync',
  // A staging site that got the link with a backup would begin to sync.
  private: true,
  migrations: MIGRATIONS,
  routes,
  queues: { sync: { step } },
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
})
