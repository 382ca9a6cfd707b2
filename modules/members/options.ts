import type { ModuleContext } from 'flexedge/module'
import type { Message } from 'flexedge/modules/mail'
import type { MailMessages } from './mail/messages.ts'

/** A message, or a path, for all languages or by language. */
export type ByLanguage = string | Readonly<Record<string, string>>

/** What an access mail is about. */
export interface AccessMail {
  reason: 'purchase' | 'free' | 'links' | 'news'
  member: { email: string; name: string }
  language: string
  /** Each `url` signs the member in, and leads to that product's content. */
  products: { title: string; introduction: string; url: string }[]
}

export interface MembersOptions {
  /** The path of the page that has the Account block. By default `/account/`. */
  account?: ByLanguage
  /** In place of the messages of its mails. */
  messages?: Partial<MailMessages>
  /** @deprecated Use `messages`. */
  words?: Partial<MailMessages>
  /** Changes an access mail before it is queued. */
  accessMail?(message: Message, about: AccessMail): Message | Promise<Message>
}

export interface Settings extends MembersOptions {
  account: ByLanguage
}

export const accountPath = (ctx: ModuleContext, { account }: Settings, language?: string): string =>
  encodeURI(ctx.translate(account, {}, language))

export const accountPaths = ({ account }: Settings): string[] =>
  typeof account === 'string' ? [account] : Object.values(account)
