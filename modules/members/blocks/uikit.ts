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
 * The Account block, with markup of your own if you give a function.
 *
 * @example
 * accountBlock(({ member, parts }) => html`<h2>Hello ${member?.name}</h2>${Object.values(parts)}`)
 */
export const accountBlock = (render?: AccountView) =>
  accountBlockWith(CLASSES, render).with({ assets: [accountStyle] })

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
