import { defineModule, type Module } from 'flexedge/module'

declare global {
  interface FlexedgeSettings {
    /**
     * A token that may read the contents of the repository that the GitHub sync follows. Set it for
     * a public repository too: without it, GitHub allows 60 requests an hour to an IP address that
     * many Workers share.
     *
     * @example
     * ```sh
     * npx wrangler secret put GITHUB_TOKEN
     * ```
     */
    GITHUB_TOKEN?: string
    /**
     * The API of a GitHub Enterprise Server, for the GitHub sync.
     *
     * @example
     * ```toml
     * [vars]
     * GITHUB_API_URL = "https://github.example.com/api/v3"
     * ```
     */
    GITHUB_API_URL?: string
  }
}

const load = async () => (await import('./manage.ts')).manage

/**
 * The module that keeps pages in step with a folder of Markdown in a GitHub repository. It adds the
 * GitHub sync screen, and the routes that `flexedge sync` calls. It has no options, so you do not
 * call it.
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
