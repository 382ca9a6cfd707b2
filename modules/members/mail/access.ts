/** The mail that leads a member to their products. */

import type { JobContext } from 'flexedge/module'
import { type ModuleContext, type Sql, sql } from 'flexedge/module'
import { type Message, sendMail } from 'flexedge/modules/mail'
import { isWorthShowing, type LockedPage, pagesOf, readLockedPages } from '../locks.ts'
import { type AccessMail, accountPath, type Settings } from '../options.ts'
import { type Member, readMembers } from '../ownership.ts'
import { withQuery } from '../paths.ts'
import { type Product, productsWith, readProducts } from '../products.ts'
import type { Purchased } from '../record.ts'
import { durationIn, type MembersMessages, MINUTES, messagesOf } from './messages.ts'

export const WEEK_MINUTES = 7 * MINUTES.day

export interface Letter {
  reason: AccessMail['reason']
  member: Member
  language: string
  /** Each with the path that it leads to. Without one, that is the account. */
  products: readonly { title: string; introduction: string; next?: string }[]
  origin: string
  minutes: number
  bulk?: Message['bulk']
  /** In place of the usual ones. */
  subject?: string
  opening?: string
}

export function entryFor(
  product: Product,
  locked: readonly LockedPage[],
  language: string,
): Letter['products'][number] {
  const [first, second] = pagesOf(product, locked, language)
  // The account lists them all.
  return {
    title: product.title,
    introduction: product.introduction,
    next: second ? undefined : first?.url,
  }
}

/** Statements that issue its links and queue it. */
export async function accessMail(
  ctx: ModuleContext,
  settings: Settings,
  letter: Letter,
): Promise<Sql[]> {
  const { reason, member, language, origin, minutes } = letter
  const messages = messagesOf(settings)
  const account = origin + accountPath(ctx, settings, language)
  const links = letter.products.map(() => ctx.users.issueLink(member.email, minutes * 60_000))
  const products = letter.products.map(({ title, introduction, next }, index) => ({
    title,
    introduction,
    url: withQuery(account, { link: member.isStaff ? null : links[index]?.secret, next }),
  }))
  const say = (key: keyof MembersMessages, url = account): string =>
    ctx.translate(
      messages[key],
      {
        url,
        host: new URL(origin).host,
        products: products.map(({ title }) => title).join(', '),
        duration: durationIn(minutes, language),
      },
      language,
    )
  const isNew = reason === 'purchase' || reason === 'free'
  const paragraphs = [
    letter.opening || say(reason === 'news' ? 'links' : reason),
    ...products.map(({ title, introduction, url }) =>
      [title, isNew && introduction, url].filter(Boolean).join('\n'),
    ),
    member.isStaff ? say('staff', `${origin}/admin/`) : say('closing'),
  ]
  const message = {
    to: member.email,
    subject: letter.subject || say('accessSubject'),
    text: `${paragraphs.join('\n\n')}\n`,
  }
  const about = { reason, member: { email: member.email, name: member.name }, language, products }
  const changed = (await settings.accessMail?.(message, about)) ?? message
  return [
    ...links.map(({ statement }) => statement),
    sendMail(ctx, { ...changed, bulk: letter.bulk, expires: Date.now() + minutes * 60_000 }),
  ]
}

/** The one mail of a purchase. */
export async function welcome(
  { reference, origin: asked }: Purchased,
  ctx: JobContext,
  settings: Settings,
): Promise<void> {
  const lines = await ctx.db.read(sql<{
    owner: string
    language: string
    product: string
    title: string
  }>`
    SELECT owner, language, product, title FROM member_purchases CROSS JOIN member_lines ON purchase_id = id
    WHERE reference = ${reference} ORDER BY position`)
  const { owner = '', language = '' } = lines[0] ?? {}
  const [[member], all, locked] = await Promise.all([
    readMembers(ctx, [owner]),
    readProducts(ctx, language),
    readLockedPages(ctx),
  ])
  // It has no address, or its member was deleted meanwhile.
  if (!member) return
  const origin = URL.parse(ctx.env.SITE_URL || asked || '')?.origin
  if (!origin) throw new Error('An access mail needs the setting SITE_URL for its links')
  const products = lines.flatMap(({ product, title }) => {
    const pages = productsWith(all, product).filter((each) => isWorthShowing(each, locked))
    return pages.length > 0
      ? pages.map((each) => entryFor(each, locked, language))
      : { title, introduction: '' }
  })
  await ctx.db.writeOnce(
    ctx.jobId,
    await accessMail(ctx, settings, {
      ...{ member, language, origin },
      reason: 'purchase',
      products: [...new Map(products.map((each) => [each.title, each])).values()],
      minutes: WEEK_MINUTES,
    }),
  )
}
