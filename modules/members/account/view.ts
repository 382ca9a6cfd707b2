/** The Account block's markup. */

import { type Context, html, type Printable } from 'flexedge'
import type { MemberClasses } from '../classes.ts'
import type { Account, AccountParts } from './block.ts'
import {
  billingForms,
  dataForms,
  linkForm,
  profileForms,
  signInForms,
  signOutForm,
  type View,
} from './forms.ts'
import type { AccountData } from './load.ts'
import { isNotice, isProblem, type MessageKey } from './messages.ts'
import { Outcome } from './outcome.ts'
import { cards, statusText, table } from './product-views.ts'

export { loadAccount } from './load.ts'

function noticeOf(
  { ctx, say, outcome, classes }: View,
  { member, products }: AccountData,
): Printable {
  const asked = ctx.query.get('notice') ?? ''
  const notice = outcome?.notice ?? (isNotice(asked) && asked !== 'sent' && asked)
  if (!notice) return null
  const isInAccount =
    notice === 'thanks' && member && !products.some(({ status }) => status === 'browser')
  const [style, role] = isProblem(notice) ? [classes.problem, 'alert'] : [classes.success, 'status']
  return html`<p class="${style}" role="${role}">${say(isInAccount ? 'thanksToMember' : notice, { email: outcome?.email ?? '' })}</p>`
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

export function toAccount(
  data: AccountData,
  ctx: Context & { settings: Readonly<Record<MessageKey, string>> },
  layout: 'cards' | 'table',
  classes: MemberClasses,
): Account {
  const view: View = {
    ctx,
    classes,
    say: (key, values) => ctx.translate(ctx.settings[key], values),
    outcome: ctx.result instanceof Outcome ? ctx.result : undefined,
  }
  return {
    ...data,
    products: data.products.map((product) => ({
      ...product,
      standing: product.status,
      label: statusText(view, product),
    })),
    parts: partsOf(view, data, layout === 'table' ? table : cards),
  }
}
