import { defineModule, type Module } from 'flexedge'
import { takeAccountForm } from './account/action.ts'
import { impact } from './impact.ts'
import { grantTitles } from './locks.ts'
import { welcome } from './mail/access.ts'
import { continueMailing } from './mail/mailings.ts'
import { checkPlaceholders, MAIL_MESSAGES } from './mail/messages.ts'
import { type SignInRequest, sendSignIn } from './mail/sign-in.ts'
import { accountPaths, type MembersOptions, type Settings } from './options.ts'
import { KEEP_OWNERS } from './owners.ts'
import { grants } from './ownership.ts'
import { ACCOUNT_ROUTE, localPath } from './paths.ts'
import { pageGrant } from './products.ts'
import type { Purchased } from './record.ts'
import { routes } from './routes.ts'
import { customersScreen } from './screens/customers.ts'
import { mailingsScreen } from './screens/mailings.ts'
import { membersScreen } from './screens/members.ts'
import { paidPagesScreen } from './screens/paid-pages.ts'
import { productsScreen } from './screens/products.ts'
import { purchasesScreen } from './screens/purchases.ts'
import { replaceWords } from './settings.ts'
import { problems } from './status.ts'
import { MIGRATIONS } from './migrations.ts'

export { type Account, accountItem } from './account/block.ts'
export { buyButton, paywall } from './buying.ts'
export { ledger } from './ledger.ts'
export type { AccessMail, MembersOptions } from './options.ts'
export { productFields } from './products.ts'
export type { Line, Payment, Purchase } from './purchase.ts'

/**
 * Members who sign in on the site, the products that they have, and the reports of what was sold.
 *
 * @example
 * createWorker({ templates, modules: [mail(), members(), stripe()] })
 */
export function members(options: MembersOptions = {}): Module {
  const settings: Settings = {
    ...options,
    account: options.account ?? '/account/',
    words: replaceWords(MAIL_MESSAGES, options.words),
  }
  checkPlaceholders(settings.words)
  const stray = accountPaths(settings).find(
    (path) => localPath(path) === undefined || /[?#]/.test(path),
  )
  if (stray !== undefined)
    throw new TypeError(
      `members() needs a path such as "/account/" for "account", and got "${stray}".`,
    )

  return defineModule({
    name: 'members',
    requires: ['mail'],
    // They name people, and are of no use without the users, which only `export --all` takes too.
    private: true,
    migrations: MIGRATIONS,
    onRestore: KEEP_OWNERS,
    signInPath: ACCOUNT_ROUTE,
    routes: () => routes(settings),
    action: takeAccountForm,
    grants,
    pageGrant,
    impact,
    grantTitles,
    queues: {
      signIn: (request: SignInRequest, ctx) => sendSignIn(request, ctx, settings),
      purchased: (purchased: Purchased, ctx) => welcome(purchased, ctx, settings),
    },
    cron: (ctx) => continueMailing(ctx, settings),
    status: (ctx) => problems(ctx, settings),
    screens: [
      paidPagesScreen(settings),
      membersScreen(settings),
      mailingsScreen,
      purchasesScreen,
      productsScreen,
      customersScreen,
    ],
  })
}
