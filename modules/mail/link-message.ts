import type { Label } from 'flexedge'
import type { ModuleContext, SignInLink } from 'flexedge/module'
import type { Message } from './message.ts'

/**
 * The messages of invitations and password resets, which ship in English and German. Each is one
 * string, or an object with a string for each language. All may contain `{host}` and `{expires}`.
 *
 * @example
 * const french: Partial<MailMessages> = { invitationSubject: 'Votre invitation à {host}' }
 * mail({ messages: french })
 */
export interface MailMessages {
  /** The subject of an invitation. */
  invitationSubject: Label
  /** The text above the link in an invitation. */
  invitation: Label
  /** The subject of a password reset. */
  resetSubject: Label
  /** The text above the link in a password reset. */
  reset: Label
  /** The text below the link in both mails. */
  closing: Label
}

export const MESSAGES: MailMessages = {
  invitationSubject: { en: 'Your invitation to {host}', de: 'Ihre Einladung zu {host}' },
  invitation: {
    en: 'You are invited to {host}. Choose a password here:',
    de: 'Sie sind zu {host} eingeladen. Wählen Sie hier ein Passwort:',
  },
  resetSubject: { en: 'Your password for {host}', de: 'Ihr Passwort für {host}' },
  reset: {
    en: 'Someone has asked to reset your password for {host}. Choose a password here:',
    de: 'Jemand möchte Ihr Passwort für {host} zurücksetzen. Wählen Sie hier ein Passwort:',
  },
  closing: {
    en: 'The link works once, until {expires}. If you did not expect this mail, you can ignore it.',
    de: 'Der Link gilt einmal, bis {expires}. Wenn Sie diese Mail nicht erwartet haben, können Sie sie ignorieren.',
  },
}

export function linkMessage(
  { reason, user, url, expires }: SignInLink,
  messages: MailMessages,
  { translate }: ModuleContext,
): Message {
  const values = {
    host: new URL(url).host,
    expires: `${expires.slice(0, 16).replace('T', ' ')} UTC`,
  }
  return {
    to: user.email,
    subject: translate(messages[`${reason}Subject`], values),
    text: `${translate(messages[reason], values)}\n\n${url}\n\n${translate(messages.closing, values)}\n`,
  }
}
