/** The ways to a product's Payment Link: a block, and a paywall for a page that it unlocks. */

import { type Context, defineBlock, field, type Html, html, type Label } from 'flexedge'
import { inArray, sql } from 'flexedge/module'
import { contentRenderer } from 'flexedge/uikit'
import type { MemberClasses } from './classes.ts'
import { ACCOUNT_ROUTE, BUY_ROUTE, withQuery } from './paths.ts'
import { GRANT_PREFIX, grantsOf, isKnownTo, readProductsAt } from './products.ts'
import { replaceMessages, toSettings } from './settings.ts'

/** By a route, since a cached page cannot know whose address to fill in. */
const buyLink = (ctx: Context, id: number): string =>
  withQuery(`${BUY_ROUTE}/${id}`, { language: ctx.language })

export const buyButtonBlock = (classes: MemberClasses) =>
  defineBlock({
    name: 'buy-button',
    title: 'Buy button',
    icon: 'cart',
    palette: { group: 'Members', synonyms: ['pay', 'stripe', 'checkout', 'subscribe'] },
    renderer: contentRenderer,
    summary: '{label} [• {text}]',
    fields: {
      text: field.text({
        label: 'Text',
        default: 'Buy now',
        translations: { de: 'Jetzt kaufen' },
        columnWidth: 50,
      }),
      product: field.page({ label: 'Product', notes: 'Without one, this page.', columnWidth: 50 }),
    },
    settings: toSettings({
      notOnSale: ['This is not on sale at the moment.', 'Das ist zurzeit nicht erhältlich.'],
    }),
    render({ text, product }, ctx) {
      const page = product ?? ctx.page
      if (!page.fields.paymentLink)
        return html`${ctx.tag('p').addClass(classes.notOnSale).open()}${ctx.settings.notOnSale}</p>`
      const link = ctx
        .tag('a')
        .addClass(classes.primaryButton)
        .setAttributes({ href: buyLink(ctx, page.id), rel: 'nofollow' })
      return html`${link.open()}${text || page.title}${link.close()} `
    },
  })

const PAYWALL_MESSAGES = {
  part: { en: 'This page is part of:', de: 'Diese Seite gehört zu:' },
  restricted: { en: 'This page is for members.', de: 'Diese Seite ist für Mitglieder.' },
  buy: { en: 'Buy now', de: 'Jetzt kaufen' },
  haveIt: { en: 'Do you have access already?', de: 'Sie haben schon Zugang?' },
  signIn: { en: 'Sign in', de: 'Anmelden' },
  lacking: {
    en: 'You are signed in as {email}, which has no access to this page.',
    de: 'Sie sind als {email} angemeldet und haben keinen Zugang zu dieser Seite.',
  },
  account: { en: 'Your account', de: 'Ihr Konto' },
}

/**
 * The messages of `paywall()`, which ship in English and German. Each is one string, or an object
 * with a string for each language.
 *
 * @example
 * const french: Partial<PaywallMessages> = { buy: { fr: 'Acheter' } }
 * await paywall(ctx, french)
 */
export interface PaywallMessages {
  /** The sentence above the products that would unlock the page. */
  part: Label
  /** The sentence that is shown when there is no product to offer. */
  restricted: Label
  /** The label of a buy button. */
  buy: Label
  /** The question to a visitor who is not signed in. */
  haveIt: Label
  /** The link after that question. */
  signIn: Label
  /** The sentence for a member who has no access. `{email}` is their address. */
  lacking: Label
  /** The link after that sentence. */
  account: Label
}

export async function renderPaywall(
  ctx: Context,
  classes: MemberClasses,
  given: Partial<PaywallMessages> = {},
): Promise<Html> {
  const messages = replaceMessages(PAYWALL_MESSAGES, given)
  const { email, roles } = ctx.visitor
  const wanted = ctx.page.accessRules
    .filter((rule) => !rule.some((grant) => roles.includes(grant)))
    .flat()
  const ids = wanted.flatMap((grant) =>
    grant.startsWith(GRANT_PREFIX) ? Number(grant.slice(GRANT_PREFIX.length)) : [],
  )
  const all =
    ids.length > 0
      ? await readProductsAt(ctx, sql`SELECT value FROM ${inArray(ids)}`, ctx.language)
      : []
  const offers = all
    .filter(
      (product) =>
        product.status !== 'unpublished' &&
        isKnownTo(roles, product) &&
        grantsOf(product).some((grant) => wanted.includes(grant)),
    )
    .map(
      ({ id, title, url, paymentLink }) =>
        html`<li><a href="${url}">${title}</a>${
          paymentLink &&
          html` <a class="${classes.offerButton}" href="${buyLink(ctx, id)}" rel="nofollow">${ctx.translate(messages.buy)}</a>`
        }</li>`,
    )
  const account = withQuery(ACCOUNT_ROUTE, {
    next: email ? null : ctx.pageUrl(ctx.pageNumber),
    language: ctx.language,
  })
  return html`<div class="paywall"><p>${ctx.translate(offers.length > 0 ? messages.part : messages.restricted)}</p>${offers.length > 0 && html`<ul class="${classes.offers}">${offers}</ul>`}
<p>${ctx.translate(email ? messages.lacking : messages.haveIt, { email })} <a href="${account}" rel="nofollow">${ctx.translate(email ? messages.account : messages.signIn)}</a></p></div>`
}
