import { defineModule, type Module } from 'flexedge/module'

declare module 'flexedge/module' {
  interface Bindings {
    /** Gives the sync a rate limit of its own, and lets it read a private repository. */
    GITHUB_TOKEN?: string
    /** For GitHub Enterprise Server. */
    GITHUB_API_URL?: string
  }
}

const load = async () => (await import('./manage.ts')).manage

/**
 * Lets a site take pages from a GitHub repository.
 *
 * @example
 * createWorker({ templates, modules: [githubSync] })
 */
export const githubSync: Module = /* @__PURE__ */ defineModule({
  name: 'sync',
  // A staging site that got the link with a backup would begin to sync.
  excludeFromExport: true,
  migrations: { load, steps: 2 },
  routes: {
    load,
    paths: [
      'GET /api/sync',
      'POST /api/sync',
      'PUT /api/sync/link',
      'DELETE /api/sync/link',
      'GET /api/sync/branches',
    ],
  },
  queues: { sync: { load, task: true } },
  screens: { load },
  missingSettings: { load },
  onPush: { load },
})
