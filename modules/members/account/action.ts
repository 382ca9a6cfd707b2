/** Takes the POSTs of the Account block's forms. */

import type { ActionContext } from 'flexedge'
import { HttpError, type ModuleContext, StoreError } from 'flexedge/module'
import { isMailAddress } from 'flexedge/modules/mail'
import { LONGEST_NAME, tidyAddress, tidyName } from '../addresses.ts'
import { readHoldings } from '../grants.ts'
import type { SignInRequest } from '../mail/sign-in.ts'
import { isBilled, readMembers } from '../ownership.ts'
import { setPasses } from '../passes.ts'
import { localPath, withQuery } from '../paths.ts'
import type { Notice } from './messages.ts'
import { INTENT, Outcome } from './outcome.ts'
import { personalData } from './personal-data.ts'

interface Post {
  view: ActionContext
  ctx: ModuleContext
  text(name: string): string
  /** As typed into the form, tidied. */
  email: string
  next: string | undefined
}

type Answer = Notice | Response

const backWith = ({ view }: Post, notice: Notice): Response =>
  view.c.redirect(withQuery(view.page.url, { notice }), 303)

async function signIn(
  post: Post,
  proof: Parameters<ModuleContext['users']['signIn']>[1],
  problem: Notice,
): Promise<Answer> {
  const { view, ctx, next } = post
  const isRight = await ctx.users.signIn(view.c, proof)
  // People keep the mail, and open its link again.
  if (!isRight && !('link' in proof && view.visitor.email)) return problem
  return view.c.redirect(next ?? view.page.url, 303)
}

async function signOut(post: Post, notice: Notice): Promise<Response> {
  await post.ctx.users.signOut(post.view.c)
  setPasses(post.view.c, [])
  return backWith(post, notice)
}

const FOR_ANYONE: Record<string, (post: Post) => Promise<Answer>> = {
  async mail({ view, ctx, email, next }) {
    if (!isMailAddress(email)) return 'badEmail'
    await ctx.users.countAttempt(view.c, `mail ${email}`)
    const request: SignInRequest = {
      email,
      next,
      language: view.language,
      page: view.absolute(view.page.url),
    }
    await ctx.db.write([ctx.queue('signIn').add(request)])
    return 'sent'
  },
  link: (post) => signIn(post, { link: post.text('link') }, 'badLink'),
  code: (post) => signIn(post, { email: post.email, code: post.text('code') }, 'badCode'),
  password: (post) =>
    signIn(post, { email: post.email, password: post.text('password') }, 'badPassword'),
  signOut: (post) => signOut(post, 'signedOut'),
}

const FOR_MEMBERS: Record<string, (post: Post, member: string) => Promise<Answer>> = {
  async name(post, member) {
    if (post.text('name').trim().length > LONGEST_NAME) return 'longName'
    await post.ctx.db.write([post.ctx.users.rename(member, tidyName(post.text('name')))])
    return backWith(post, 'saved')
  },
  async newPassword(post) {
    const isSet = await post.ctx.users.setPassword(
      post.view.c,
      post.text('password'),
      post.text('current'),
    )
    return isSet ? backWith(post, 'passwordSaved') : 'badCurrent'
  },
  export: async ({ ctx }, member) =>
    new Response(JSON.stringify(await personalData(ctx, member), null, 2), {
      headers: {
        'Content-Type': 'application/json',
        'Content-Disposition': 'attachment; filename="my-data.json"',
        'X-Content-Type-Options': 'nosniff',
      },
    }),
  async delete(post, member) {
    const { ctx, text } = post
    if (text('sure') !== 'yes') return 'unconfirmed'
    if ((await readHoldings(ctx, [member])).some(isBilled)) return 'subscribed'
    await ctx.db.write([ctx.users.remove(member)])
    return signOut(post, 'deleted')
  },
}

/** Nothing that the forms ask for is longer, and a password that is still fails. */
const LONGEST_VALUE = 2_000

async function answer(post: Post, intent: string): Promise<Answer> {
  if (Object.hasOwn(FOR_ANYONE, intent)) return FOR_ANYONE[intent]?.(post) as Promise<Answer>
  if (!Object.hasOwn(FOR_MEMBERS, intent))
    throw new HttpError(400, 'The account page has no such form')
  const [member] = await readMembers(post.ctx, [post.view.visitor.email ?? ''])
  if (member?.isStaff) throw new HttpError(403, 'Editors change their account in the editor')
  return member ? (FOR_MEMBERS[intent]?.(post, member.email) as Promise<Answer>) : 'expired'
}

function toNotice(error: unknown): Notice {
  if (error instanceof HttpError && error.status === 429) return 'tooMany'
  if (error instanceof HttpError && error.status === 422) return 'shortPassword'
  if (!(error instanceof StoreError)) throw error
  console.error('A form of the account page failed:', error)
  return 'unavailable'
}

const STATUSES: Partial<Record<Notice, number>> = { sent: 200, tooMany: 429, unavailable: 503 }

export async function action(
  view: ActionContext,
  ctx: ModuleContext,
): Promise<Outcome | Response | undefined> {
  const text = (name: string): string => {
    const value = view.form.get(name)
    return typeof value === 'string' ? value.slice(0, LONGEST_VALUE).toWellFormed() : ''
  }
  const intent = text(INTENT)
  if (!intent || !view.blocks.some((list) => [...list].some(({ type }) => type === 'account')))
    return undefined
  const post: Post = {
    view,
    ctx,
    text,
    email: tidyAddress(text('email')),
    next: localPath(text('next')),
  }
  const result = await answer(post, intent).catch(toNotice)
  if (result instanceof Response) return result
  view.setStatus(STATUSES[result] ?? 422)
  return new Outcome(result, intent, post.email, post.next)
}
