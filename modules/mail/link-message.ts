import type { SignInLink } from 'flexedge/core'
import type { Message } from './message.ts'

const WORDS = {
  invitation: ['Your invitation to', 'You are invited to'],
  reset: ['Your password for', 'Someone has asked to reset your password for'],
}

export function linkMessage({ reason, user, url, expires }: SignInLink): Message {
  const [subject, opening] = WORDS[reason]
  const { host } = new URL(url)
  return {
    to: user.email,
    subject: `${subject} ${host}`,
    text: `${opening} ${host}. Choose a password here:

${url}

The link works once, until ${new Date(expires).toUTCString()}. If you did not expect this mail, you can ignore it.
`,
  }
}
