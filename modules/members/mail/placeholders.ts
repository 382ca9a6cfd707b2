import type { MembersMessages } from './messages.ts'

const IN_ACCESS_MAILS = ['{host}', '{products}', '{url}', '{duration}']
const PLACEHOLDERS: Record<keyof MembersMessages, readonly string[]> = {
  signInSubject: ['{host}'],
  signIn: ['{url}', '{code}', '{duration}'],
  staff: ['{url}'],
  accessSubject: IN_ACCESS_MAILS,
  purchase: IN_ACCESS_MAILS,
  free: IN_ACCESS_MAILS,
  links: IN_ACCESS_MAILS,
  closing: IN_ACCESS_MAILS,
}

/** One that is misspelt would be mailed as it stands, perhaps in place of the link. */
export function checkPlaceholders(messages: Partial<MembersMessages> = {}): void {
  for (const [key, known] of Object.entries(PLACEHOLDERS)) {
    const stray = JSON.stringify(messages[key as keyof MembersMessages] ?? '')
      .match(/\{\w+\}/g)
      ?.find((name) => !known.includes(name))
    if (stray)
      throw new TypeError(
        `members() has ${stray} in its message "${key}", which can have ${known.join(', ')}.`,
      )
  }
}
