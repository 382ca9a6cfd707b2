import { defineModule, type Module } from 'flexedge/module'
import { INTENT } from './account/outcome.ts'
import { grants } from './grants.ts'
import { checkPlaceholders } from './mail/placeholders.ts'
import { accountPaths, type MembersOptions, type Settings } from './options.ts'
import { ACCOUNT_ROUTE, BUY_ROUTE, localPath } from './paths.ts'
import { pageGrant } from './products.ts'

/**
 * Creates the module that signs members in and gives them access to the pages that their products
 * unlock. It adds the Members and Sales screens to the editor, and needs `mail()`.
 *
 * @example
 * createWorker({ templates, modules: [mail(), members()] })
 */
export function members(options: MembersOptions = {}): Module {
  const settings: Settings = {
    ...options,
    messages: options.messages ?? options.words,
    account: options.account ?? '/account/',
  }
  checkPlaceholders(settings.messages)
  const stray = accountPaths(settings).find(
    (path) => localPath(path) === undefined || /[?#]/.test(path),
  )
  if (stray !== undefined)
    throw new TypeError(
      `members() needs a path such as "/account/" for "account", and got "${stray}".`,
    )

  const tables = () => import('./migrations.ts')
  const impact = () => import('./impact.ts')
  const jobs = async () => (await import('./jobs.ts')).jobs(settings)
  const manage = async () => (await import('./manage.ts')).manage(settings)
  return defineModule({
    name: 'members',
    requires: ['mail'],
    // They name people, and are of no use without the users, which only `export --all` takes too.
    excludeFromExport: true,
    signInPath: ACCOUNT_ROUTE,
    grants,
    pageGrant,
    migrations: { load: tables, steps: 2 },
    onRestore: { load: tables },
    routes: {
      load: async () => (await import('./routes.ts')).memberRoutes(settings),
      paths: [`GET ${ACCOUNT_ROUTE}`, `GET ${BUY_ROUTE}/{id}`],
    },
    acceptsPost: ({ form }) => form.has(INTENT),
    action: { load: () => import('./account/action.ts') },
    impact: { load: impact },
    grantTitles: { load: impact },
    queues: {
      signIn: { load: jobs },
      purchased: { load: jobs },
      mailing: { load: jobs, lowPriority: true },
    },
    cron: { load: jobs },
    status: { load: manage },
    screens: { load: manage },
  })
}
