import { defineBlock, field, html } from 'flexedge'
import { contentRenderer } from 'flexedge/uikit'
import { addressFor, HONEYPOT, isSent, keyOf, outcomeFor } from '../outcome.ts'
import { sentence } from '../sentence.ts'
import { widget } from '../turnstile.ts'
import type { FormClasses } from './classes.ts'

/** Its children are its fields, among any other blocks. */
export const formBlock = (classes: FormClasses) =>
  defineBlock({
    name: 'form',
    title: 'Form',
    icon: 'mail',
    palette: { group: 'Forms', synonyms: ['contact'] },
    container: true,
    renderer: contentRenderer,
    summary: '{label} [• {name}]',
    query: ['form', 'sent'],
    fields: {
      name: field.text({
        label: 'Name',
        required: true,
        notes: 'Its submissions are listed under it. Add its fields as blocks inside it.',
        columnWidth: 50,
      }),
      notify: field.email({
        label: 'Send notifications to',
        notes:
          'A mail address, which visitors do not see. If empty, the default address is used, if the site has one.',
        columnWidth: 50,
      }),
      button: field.text({
        label: 'Button',
        default: 'Send',
        translations: { de: 'Senden' },
        columnWidth: 50,
      }),
      next: field.page({
        label: 'Confirmation page',
        notes: 'Without a page, the confirmation message is shown.',
        columnWidth: 50,
      }),
      thanks: field.textarea({
        label: 'Confirmation message',
        default: 'Thank you. We have received your message.',
        translations: { de: 'Vielen Dank. Wir haben Ihre Nachricht erhalten.' },
      }),
    },
    settings: {
      invalid: sentence(
        'Nothing was sent yet. Please look at the marked fields.',
        'Es wurde noch nichts gesendet. Bitte prüfen Sie die markierten Felder.',
      ),
      changed: sentence(
        'This form has changed since you opened it. Please check it, and send it again.',
        'Dieses Formular wurde inzwischen geändert. Bitte prüfen Sie es und senden Sie es erneut.',
      ),
      tooMany: sentence(
        'You have sent many messages in a short time. Please send this one in a few minutes.',
        'Sie haben in kurzer Zeit viele Nachrichten gesendet. Bitte senden Sie diese in einigen Minuten.',
      ),
      challenge: sentence(
        'We could not tell that you are a person. This needs JavaScript. Please try again.',
        'Wir konnten nicht erkennen, dass Sie ein Mensch sind. Dafür ist JavaScript nötig. Bitte versuchen Sie es erneut.',
      ),
      unavailable: sentence(
        'Your message could not be stored just now. Please send it again in a minute.',
        'Ihre Nachricht konnte gerade nicht gespeichert werden. Bitte senden Sie sie in einer Minute erneut.',
      ),
      honeypot: sentence('Leave this empty', 'Bitte leer lassen'),
    },
    render({ name, button, thanks }, ctx) {
      // HTML has no forms within forms, so its fields count for the outer one.
      if (ctx.parents.some(({ type }) => type === 'form')) return null
      const key = keyOf(ctx.id, name)
      if (isSent(ctx, key)) {
        const box = ctx
          .tag('p')
          .addClass(classes.success)
          .setAttributes({ id: `form-${key}`, role: 'status' })
        ctx.setGroup('<div hidden>', '</div>')
        return html`${box.open()}${thanks}${box.close()}`
      }

      const refusal = outcomeFor(ctx, key)?.refusal
      const tag = ctx
        .tag('form')
        .addClass(classes.form)
        .setAttributes({ id: `form-${key}`, method: 'post', action: addressFor(ctx, 'form', key) })
      ctx.setCloseTag(
        html`<p hidden><label>${ctx.settings.honeypot} <input type="text" name="${HONEYPOT}" tabindex="-1" autocomplete="off"></label></p>${widget(ctx.env, classes.field)}<button class="${classes.button}" type="submit">${button || ctx.translate({ en: 'Send', de: 'Senden' })}</button>${tag.close()}`,
      )
      return html`${tag.open()}${refusal && html`<p class="${classes.refusal}" role="alert">${ctx.settings[refusal]}</p>`}`
    },
  })
