/** The Account block: signing in, and all that a member has. */

import { type Context, defineBlock, field, html, type Printable } from 'flexedge'
import type { MemberClasses } from '../classes.ts'
import { toSettings } from '../settings.ts'
import type { AccountData, AccountProduct } from './load.ts'
import { ACCOUNT_MESSAGES, NEWS, PROBLEMS } from './messages.ts'

/** The block's own markup, piece by piece, and in its order. Those that do not apply are empty. */
export type AccountParts = Record<
  'notice' | 'products' | 'signIn' | 'billing' | 'profile' | 'data' | 'signOut',
  Printable
>

export interface Account extends AccountData {
  /** `label` says a product's status in the page's language. */
  products: (AccountProduct & {
    label: string
    /** @deprecated Use `status`. */
    standing: AccountProduct['status']
  })[]
  parts: AccountParts
}

/** What the block's `load` gives. */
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
        label: 'Products as',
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
