/** The Account block: signing in, and all that a member has. */

import { type Context, defineItem, field, html, type Printable } from 'flexedge'
import { toSettings } from '../settings.ts'
import {
  billingForms,
  dataForms,
  linkForm,
  profileForms,
  signInForms,
  signOutForm,
  type View,
} from './forms.ts'
import { type AccountData, type AccountProduct, loadAccount } from './load.ts'
import { ACCOUNT_MESSAGES, isNotice, isProblem, NEWS, PROBLEMS } from './messages.ts'
import { Outcome } from './outcome.ts'
import { cards, statusText, table } from './product-views.ts'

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

function noticeOf({ ctx, say, outcome }: View, { member, products }: AccountData): Printable {
  const asked = ctx.query.get('notice') ?? ''
  const notice = outcome?.notice ?? (isNotice(asked) && asked !== 'sent' && asked)
  if (!notice) return null
  const isInAccount =
    notice === 'thanks' && member && !products.some(({ standing }) => standing === 'browser')
  const [style, role] = isProblem(notice) ? ['danger', 'alert'] : ['success', 'status']
  return html`<p class="uk-alert uk-alert-${style}" role="${role}">${say(isInAccount ? 'thanksToMember' : notice, { email: outcome?.email ?? '' })}</p>`
}

function partsOf(view: View, data: AccountData, layout: typeof cards): AccountParts {
  const { member, products, billing } = data
  const { ctx, say, outcome } = view
  const link = !outcome && ctx.query.get('link')
  const own = !link && member
  const list = products.length > 0 ? layout(view, products) : own && html`<p>${say('nothing')}</p>`
  return {
    notice: noticeOf(view, data),
    // A guest's products would stand between the notice and the form that it is about.
    products: !link && (member || !outcome) && list && html`<h2>${say('products')}</h2>${list}`,
    signIn: link ? linkForm(view, link) : !member && signInForms(view),
    billing: own && billingForms(view, billing),
    profile: own && !own.isStaff && profileForms(view, own),
    data: own && !own.isStaff && dataForms(view),
    signOut: own && signOutForm(view, own),
  }
}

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
    load: (_item, ctx) => loadAccount(ctx),
    render({ layout }, ctx, data) {
      const view: View = {
        ctx,
        say: (word, values) => ctx.translate(ctx.settings[word], values),
        outcome: ctx.result instanceof Outcome ? ctx.result : undefined,
      }
      return html`<div class="account">${render({ ...data, products: data.products.map((product) => ({ ...product, label: statusText(view, product) })), parts: partsOf(view, data, layout.key === 'table' ? table : cards) }, ctx)}</div>`
    },
  })
