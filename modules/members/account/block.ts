/** The Account block: signing in, and all that a member has. */

import { type Context, defineBlock, field, html, type Printable } from 'flexedge'
import type { MemberClasses } from '../classes.ts'
import { toSettings } from '../settings.ts'
import type { AccountData, AccountProduct } from './load.ts'
import { ACCOUNT_MESSAGES, NEWS, PROBLEMS } from './messages.ts'

/**
 * The Account block's own markup, piece by piece and in its order. A part is empty where it does
 * not apply.
 *
 * @example
 * accountBlock(({ parts }) => [parts.notice, parts.signIn, parts.products, parts.signOut])
 */
export type AccountParts = {
  /** The result of the last action, such as a wrong code. */
  notice: Printable
  /** The member's products, as cards or a table. */
  products: Printable
  /** The forms for signing in. */
  signIn: Printable
  /** The buttons that open the billing portal. */
  billing: Printable
  /** The forms that change the name and the password. */
  profile: Printable
  /** The forms that download the member's data and delete the account. */
  data: Printable
  /** The form for signing out. */
  signOut: Printable
}

/**
 * What a function that you pass to `accountBlock()` receives.
 *
 * @example
 * const greeting = ({ member }: Account) => member && html`<h2>Hello ${member.name}</h2>`
 */
export interface Account extends AccountData {
  /**
   * The products, with the owned ones first. Each is an `AccountProduct` with a `label`, which
   * states its status and date in the page's language.
   */
  products: (AccountProduct & {
    label: string
    /** @deprecated Use `status`. */
    standing: AccountProduct['status']
  })[]
  /** The block's own markup, for you to reuse. */
  parts: AccountParts
}

/**
 * What the block's `load` returns. @hidden It is exported so that a site's declaration files can
 * name it.
 */
export interface LoadedAccount extends AccountData {
  toAccount: typeof import('./view.ts').toAccount
}

export type AccountView = (account: Account, ctx: Context) => Printable

export const accountBlockWith = (
  classes: MemberClasses,
  render: AccountView = ({ parts }) => Object.values(parts),
) =>
  defineBlock({
    name: 'account',
    title: 'Account',
    icon: 'user',
    palette: { group: 'Members', synonyms: ['sign in', 'login', 'profile'] },
    protected: true,
    query: ['next', 'link', 'notice'],
    fields: {
      layout: field.options({
        label: 'Product layout',
        options: { cards: 'Cards', table: 'A table' },
        default: 'cards',
      }),
    },
    settings: toSettings({ ...ACCOUNT_MESSAGES, ...NEWS, ...PROBLEMS }),
    // Few pages have this block, so its queries and markup load with the first that does.
    async load(_block, ctx): Promise<LoadedAccount> {
      const { loadAccount, toAccount } = await import('./view.ts')
      return { ...(await loadAccount(ctx)), toAccount }
    },
    render: ({ layout }, ctx, { toAccount, ...data }) =>
      html`<div class="account">${render(toAccount(data, ctx, layout.key, classes), ctx)}</div>`,
  })
