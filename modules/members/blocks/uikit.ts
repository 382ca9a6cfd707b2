import { type Context, type Html, html } from 'flexedge'
import { type AccountView, accountBlockWith } from '../account/block.ts'
import { buyButtonBlock, type PaywallMessages, renderPaywall } from '../buying.ts'
import type { MemberClasses } from '../classes.ts'

const CLASSES: MemberClasses = {
  form: 'uk-form-stacked uk-margin',
  label: 'uk-form-label',
  input: 'uk-input',
  checkbox: 'uk-checkbox',
  button: 'uk-button uk-button-default',
  primaryButton: 'uk-button uk-button-primary',
  success: 'uk-alert uk-alert-success',
  problem: 'uk-alert uk-alert-danger',
  cards: 'uk-grid uk-grid-small uk-grid-match uk-child-width-1-2@s uk-child-width-1-3@m',
  cell: 'uk-margin-bottom',
  card: 'uk-card uk-card-default uk-card-small uk-card-body',
  cardTitle: 'uk-card-title uk-margin-remove',
  status: 'uk-text-small uk-margin-small',
  links: 'uk-list uk-margin-remove',
  table: 'uk-table uk-table-divider',
  notOnSale: 'uk-text-italic',
  offers: 'uk-list',
  offerButton: 'uk-button uk-button-primary uk-margin-small-left',
}

/** What is lacking loses its colour, and all text keeps its contrast. */
const accountStyle = html`<style>.account .uk-alert{color:#222}.product-lacking{filter:grayscale(1)}.product-lacking,.product-lacking h3{color:#666}.product-lacking a{text-decoration:underline}.uk-card.product-lacking,tr.product-lacking{background:#f3f3f3;box-shadow:none}</style>`

/**
 * Returns the Account block, where members sign in, see their products and manage their account.
 * Pass a function to replace its markup. The function receives an `Account` and the block's `ctx`.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [text, accountBlock()] })
 *
 * accountBlock(({ member, parts }) => html`<h2>Hello ${member?.name}</h2>${Object.values(parts)}`)
 */
export const accountBlock = (render?: AccountView) =>
  accountBlockWith(CLASSES, render).with({ assets: [accountStyle] })

/**
 * The Buy button block. It links to the Payment Link of the product that the editor picks, or else
 * to that of its own page.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [text, buyButton] })
 */
export const buyButton = /* @__PURE__ */ buyButtonBlock(CLASSES)

/**
 * Renders the products that would unlock the current page, with their buy buttons and a link to
 * sign in. Call it in a template's `paywall` view. The second argument replaces its messages.
 *
 * @example
 * defineTemplate({
 *   name: 'lesson',
 *   paywall: async (page, ctx) => html`<h1>${page.title}</h1>${await paywall(ctx)}`,
 * })
 */
export const paywall = (ctx: Context, messages?: Partial<PaywallMessages>): Promise<Html> =>
  renderPaywall(ctx, CLASSES, messages)
