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
 * The Account block, with markup of your own if you give a function.
 *
 * @example
 * accountBlock(({ member, parts }) => html`<h2>Hello ${member?.name}</h2>${Object.values(parts)}`)
 */
export const accountBlock = (render?: AccountView) => accountBlockWith(CLASSES, render)

/** A link to a product's Payment Link. */
export const buyButton = /* @__PURE__ */ buyButtonBlock(CLASSES)

/**
 * For a template's `paywall`: the products that would unlock the page, with their buy buttons, and a way to sign in.
 *
 * @example
 * paywall: async (page, ctx) => html`<h1>${page.title}</h1>${await paywall(ctx)}`
 */
export const paywall = (ctx: Context, messages?: PaywallMessages): Promise<Html> =>
  renderPaywall(ctx, CLASSES, messages)

export type { LoadedAccount } from '../account/block.ts'
