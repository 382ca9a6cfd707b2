import type { ModuleContext } from 'flexedge/module'
import type { Message } from 'flexedge/modules/mail'
import type { MembersMessages } from './mail/messages.ts'

/** A message, or a path, for all languages or by language. */
export type ByLanguage = string | Readonly<Record<string, string>>

/**
 * What an access mail is about: the second argument of the `accessMail` option.
 *
 * @example
 * const isReceipt = (about: AccessMail) => about.reason === 'purchase'
 */
export interface AccessMail {
  /** Why it is sent: a purchase, free access, Send access links, or Notify buyers. */
  reason: 'purchase' | 'free' | 'links' | 'news'
  /** The recipient. */
  member: { email: string; name: string }
  /** The code of the mail's language. */
  language: string
  /**
   * The products that it lists. Each `url` signs the member in, and leads to that product's
   * content.
   */
  products: { title: string; introduction: string; url: string }[]
}

/**
 * The options of `members()`.
 *
 * @example
 * const options: MembersOptions = { account: '/my-account/' }
 */
export interface MembersOptions {
  /**
   * The path of the page that has the Account block, or a path for each language. The default is
   * `/account/`.
   *
   * @example
   * members({ account: { en: '/account/', de: '/de/konto/' } })
   */
  account?: ByLanguage
  /**
   * Replaces the messages of the mails to members. The languages that you do not name keep their
   * shipped text.
   *
   * @example
   * members({ messages: { purchase: { de: 'Danke für deinen Kauf!' } } })
   */
  messages?: Partial<MembersMessages>
  /** @deprecated Use `messages`. */
  words?: Partial<MembersMessages>
  /**
   * Called before an access mail is queued. Return the message to send in its place.
   *
   * @example
   * members({
   *   accessMail: (message, { member }) => ({
   *     ...message,
   *     text: `Hello ${member.name},\n\n${message.text}`,
   *   }),
   * })
   */
  accessMail?(message: Message, about: AccessMail): Message | Promise<Message>
}

export interface Settings extends MembersOptions {
  account: ByLanguage
}

export const accountPath = (ctx: ModuleContext, { account }: Settings, language?: string): string =>
  encodeURI(ctx.translate(account, {}, language))

export const accountPaths = ({ account }: Settings): string[] =>
  typeof account === 'string' ? [account] : Object.values(account)
