/** The Account block: signing in, and all that a member has. */

import { type Context, defineItem, field, html, type Printable } from 'flexedge'
import { toSettings } from '../settings.ts'
import type { AccountData, AccountProduct } from './load.ts'
import { ACCOUNT_MESSAGES, NEWS, PROBLEMS } from './messages.ts'

/** The block's own markup, piece by piece, and in its order. Those that do not apply are empty. */
export type AccountParts = Record<
  'notice' | 'products' | 'signIn' | 'billing' | 'profile' | 'data' | 'signOut',
  Printable
>

export interface Account extends AccountData {
  /** `label` says a product's standing in the page's language. */
  products: (AccountProduct & { label: string })[]
  parts: AccountParts
}

/** What is lacking loses its colour, and all text keeps its contrast. */
const accountStyle = html`<style>.account .uk-alert{color:#222}.product-lacking{filter:grayscale(1)}.product-lacking,.product-lacking h3{color:#666}.product-lacking a{text-decoration:underline}.uk-card.product-lacking,tr.product-lacking{background:#f3f3f3;box-shadow:none}</style>`

/**
 * The Account block, with markup of your own if you give a function.
 *
 * @example
 * accountItem(({ member, parts }) => html`<h2>Hello ${member?.name}</h2>${Object.values(parts)}`)
 */
export const accountItem = (
  render: (account: Account, ctx: Context) => Printable = ({ parts }) => Object.values(parts),
) =>
  defineItem({
    name: 'account',
    title: 'Account',
    icon: 'user',
    palette: { group: 'Members', synonyms: ['sign in', 'login', 'profile'] },
    private: true,
    query: ['next', 'link', 'notice'],
    fields: {
      layout: field.options({
        label: 'Products as',
        options: { cards: 'Cards', table: 'A table' },
        default: 'cards',
      }),
    },
    settings: toSettings({ ...ACCOUNT_MESSAGES, ...NEWS, ...PROBLEMS }),
    assets: [accountStyle],
    // Few pages have this block, so its queries and markup load with the first that does.
    async load(_block, ctx) {
      const { loadAccount, toAccount } = await import('./view.ts')
      return { ...(await loadAccount(ctx)), toAccount }
    },
    render: ({ layout }, ctx, { toAccount, ...data }) =>
      html`<div class="account">${render(toAccount(data, ctx, layout.key), ctx)}</div>`,
  })
