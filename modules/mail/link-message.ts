import type { ModuleContext, SignInLink } from 'flexedge/module'
import type { Message } from './message.ts'

/** By language. A site replaces any of it with `mail({ messages: words })`. */
export const MESSAGES = {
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

export type Messages = Record<keyof typeof MESSAGES, string | Readonly<Record<string, string>>>

export function linkMessage(
  { reason, user, url, expires }: SignInLink,
  messages: Messages,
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
