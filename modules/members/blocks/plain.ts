import type { Context, Html } from 'flexedge'
import { type AccountView, accountBlockWith } from '../account/block.ts'
import { buyButtonBlock, type PaywallMessages, renderPaywall } from '../buying.ts'
import type { MemberClasses } from '../classes.ts'

const CLASSES: MemberClasses = {
  form: 'fx-form',
  label: 'fx-label',
  input: 'fx-input',
  checkbox: 'fx-tick',
  button: 'fx-button',
  primaryButton: 'fx-button fx-button-primary',
  success: 'fx-notice fx-notice-success',
  problem: 'fx-notice fx-notice-error',
  cards: 'fx-products',
  cell: 'fx-card',
  card: 'fx-product',
  cardTitle: 'fx-product-title',
  status: 'fx-hint',
  links: 'fx-list',
  table: 'fx-product-table',
  notOnSale: 'fx-notice',
  offers: 'fx-list fx-list-divider fx-offers',
  offerButton: 'fx-button fx-button-primary',
}

/**
 * Returns the Account block, where members sign in, see their products and manage their account.
 * Pass a function to replace its markup. The function receives an `Account` and the block's `ctx`.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [text, accountBlock()] })
 *
 * accountBlock(({ member, parts }) => html`<h2>Hello ${member?.name}</h2>${Object.values(parts)}`)
 */
export const accountBlock = (render?: AccountView) => accountBlockWith(CLASSES, render)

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

export type { LoadedAccount } from '../account/block.ts'
