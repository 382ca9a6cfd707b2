import type { Label } from 'flexedge'
import type { MembersOptions } from '../options.ts'
import { replaceMessages } from '../settings.ts'

/**
 * The messages of the mails to members, which ship in English and German. Each is one string, or an
 * object with a string for each language. Those of an access mail may contain `{host}`,
 * `{products}`, `{duration}` and the account page's `{url}`. `members()` throws for a placeholder
 * that a message cannot have.
 *
 * @example
 * const french: Partial<MembersMessages> = { purchase: { fr: 'Merci pour votre achat.' } }
 * members({ messages: french })
 */
export interface MembersMessages {
  /** The subject of the sign-in mail. It may contain `{host}`. */
  signInSubject: Label
  /** The text of the sign-in mail. It may contain `{url}`, `{code}` and `{duration}`. */
  signIn: Label
  /** The text that an editor or admin gets in place of a sign-in link. It may contain `{url}`. */
  staff: Label
  /** The subject of an access mail. */
  accessSubject: Label
  /** The first sentence of an access mail after a purchase. */
  purchase: Label
  /** The first sentence of an access mail for free access. */
  free: Label
  /** The first sentence of an access mail with new links. */
  links: Label
  /** The end of an access mail. */
  closing: Label
}

const MAIL_MESSAGES = {
  signInSubject: { en: 'Sign in to {host}', de: 'Anmeldung bei {host}' },
  signIn: {
    en: 'Open this link to sign in:\n\n{url}\n\nOr type this code where you asked for it:\n\n{code}\n\nEach works once, for {duration}. If you did not ask for this mail, you can ignore it.',
    de: 'Öffnen Sie diesen Link, um sich anzumelden:\n\n{url}\n\nOder geben Sie dort, wo Sie ihn angefordert haben, diesen Code ein:\n\n{code}\n\nBeides gilt einmal und {duration} lang. Wenn Sie diese Mail nicht angefordert haben, können Sie sie ignorieren.',
  },
  staff: {
    en: 'This address belongs to an editor of the site. Editors sign in with their password at {url}',
    de: 'Diese Adresse gehört zur Redaktion der Website. Die Redaktion meldet sich mit Passwort unter {url} an.',
  },
  accessSubject: { en: 'Your access to {products}', de: 'Ihr Zugang zu {products}' },
  purchase: { en: 'Thank you for your purchase.', de: 'Vielen Dank für Ihren Kauf.' },
  free: { en: 'You have been given free access.', de: 'Sie haben kostenlosen Zugang erhalten.' },
  links: {
    en: 'Here is a new link to what you have at {host}.',
    de: 'Hier ist ein neuer Link zu Ihren Inhalten bei {host}.',
  },
  closing: {
    en: 'A link in this mail signs you in once, within {duration}, so please do not pass it on. Later, you can sign in with this address at {url}',
    de: 'Ein Link in dieser Mail meldet Sie einmal an und gilt {duration} lang. Bitte geben Sie sie nicht weiter. Später melden Sie sich mit dieser Adresse unter {url} an.',
  },
}

export const MINUTES = { minute: 1, hour: 60, day: 24 * 60 }

/** Such as "7 days", in the largest unit that divides it. */
export function durationIn(minutes: number, language: string): string {
  const [unit, size] = Object.entries(MINUTES).findLast(([, each]) => minutes % each === 0) ?? [
    'minute',
    1,
  ]
  return (minutes / size).toLocaleString(language, { style: 'unit', unit, unitDisplay: 'long' })
}

export const messagesOf = ({ messages }: MembersOptions): MembersMessages =>
  replaceMessages(MAIL_MESSAGES, messages)
