/** The account page's forms. None needs JavaScript. */

import { type Attributes, type Context, type Html, html, type Printable, tag } from 'flexedge'
import { LONGEST_NAME } from '../addresses.ts'
import type { MemberClasses } from '../classes.ts'
import { localPath, withQuery } from '../paths.ts'
import type { AccountData } from './load.ts'
import type { Say } from './messages.ts'
import { INTENT, type Outcome } from './outcome.ts'

type Values = Readonly<Record<string, string | number | undefined>>

export interface View {
  ctx: Context
  classes: MemberClasses
  say: Say
  outcome: Outcome | undefined
}

const hidden = (values: Values): Html[] =>
  Object.entries(values).flatMap(([name, value]) =>
    value ? html`<input type="hidden" name="${name}" value="${value}">` : [],
  )

const input = ({ classes }: View, label: string, attributes: Attributes): Html =>
  html`<p><label><span class="${classes.label}">${label}</span>${tag('input').addClass(classes.input).setAttributes(attributes).open()}</label></p>`

const button = (
  { classes }: View,
  text: string,
  style: 'button' | 'primaryButton' = 'button',
): Html => html`<button class="${classes[style]}" type="submit">${text}</button>`

const form = ({ classes }: View, action: string, values: Values, ...content: Printable[]): Html =>
  html`<form class="${classes.form}" method="post" action="${action}">${hidden(values)}${content}</form>`

const ownForm = (view: View, intent: string, values: Values, ...content: Printable[]): Html =>
  form(view, view.ctx.page.url, { [INTENT]: intent, ...values }, ...content)

const nextOf = ({ ctx, outcome }: View): string | undefined =>
  outcome?.next ?? localPath(ctx.query.get('next'))

/** Opening a link shows only this, so a mail scanner uses nothing up. */
export const linkForm = (view: View, link: string): Html =>
  ownForm(
    view,
    'link',
    { link, next: nextOf(view) },
    html`<p>${view.say('confirmLink')}</p>`,
    button(view, view.say('signIn'), 'primaryButton'),
  )

export function signInForms(view: View): Html {
  const { ctx, say, outcome } = view
  const next = nextOf(view)
  if (outcome?.notice === 'sent' || outcome?.intent === 'code') {
    const code = input(view, say('code'), {
      type: 'text',
      name: 'code',
      inputmode: 'numeric',
      autocomplete: 'one-time-code',
      required: true,
    })
    return html`${ownForm(view, 'code', { email: outcome.email, next }, code, button(view, say('signIn'), 'primaryButton'))}
<p><a href="${withQuery(ctx.page.url, { next })}">${say('startAgain')}</a></p>`
  }
  const email = input(view, say('email'), {
    type: 'email',
    name: 'email',
    value: outcome?.email || undefined,
    autocomplete: 'email',
    required: true,
  })
  const password = input(view, say('password'), {
    type: 'password',
    name: 'password',
    autocomplete: 'current-password',
    required: true,
  })
  return html`<h2>${say('signIn')}</h2>
${ownForm(view, 'mail', { next }, html`<p>${say('signInText')}</p>`, email, button(view, say('sendLink'), 'primaryButton'))}
${tag('details')
  .setAttribute('open', outcome?.intent === 'password')
  .open()}<summary>${say('withPassword')}</summary>${ownForm(view, 'password', { next }, email, password, button(view, say('signIn')))}</details>`
}

export const signOutForm = (
  view: View,
  { email, isStaff }: NonNullable<AccountData['member']>,
): Html =>
  ownForm(
    view,
    'signOut',
    {},
    html`<p>${view.say('signedInAs', { email })} ${isStaff && view.say('staff')}</p>`,
    button(view, view.say('signOut')),
  )

export const billingForms = (view: View, billing: AccountData['billing']): Printable =>
  billing.length > 0 &&
  html`<h2>${view.say('billing')}</h2>${billing.map(({ action, purchase, titles }) =>
    form(
      view,
      action,
      { purchase, language: view.ctx.language },
      button(view, view.say('manage', { products: titles.join(', ') })),
    ),
  )}`

export function profileForms(
  view: View,
  { name, hasPassword }: NonNullable<AccountData['member']>,
): Html {
  const { say } = view
  return html`<h2>${say('profile')}</h2>
${ownForm(view, 'name', {}, input(view, say('name'), { type: 'text', name: 'name', value: name, autocomplete: 'name', maxlength: LONGEST_NAME }), button(view, say('saveName')))}
${ownForm(
  view,
  'newPassword',
  {},
  hasPassword &&
    input(view, say('currentPassword'), {
      type: 'password',
      name: 'current',
      autocomplete: 'current-password',
    }),
  input(view, say('newPassword'), {
    type: 'password',
    name: 'password',
    autocomplete: 'new-password',
    minlength: 10,
    required: true,
  }),
  button(view, say('savePassword')),
)}`
}

export function dataForms(view: View): Html {
  const { say, outcome } = view
  const box = html`<p><label><input class="${view.classes.checkbox}" type="checkbox" name="sure" value="yes" required> ${say('deleteText')}</label></p>`
  return html`<h2>${say('data')}</h2>${ownForm(view, 'export', {}, button(view, say('export')))}
${tag('details')
  .setAttribute('open', outcome?.intent === 'delete')
  .open()}<summary>${say('delete')}</summary>${ownForm(view, 'delete', {}, box, button(view, say('delete')))}</details>`
}
