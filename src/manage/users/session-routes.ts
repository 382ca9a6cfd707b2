import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import type { User } from '../../core/protocol/users.ts'
import { type Session, sessionSchema } from '../../core/protocol/users.ts'
import { HttpError, refuseAny } from '../../core/utils/errors.ts'
import { textSchema } from '../../core/utils/json.ts'
import type { Sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { scopeOf } from '../../serve/sessions/caller.ts'
import { findCredential } from '../../serve/sessions/credentials.ts'
import { toUser, type UserRow } from '../../serve/sessions/users.ts'
import { type ApiContext, type Route, route } from '../route.ts'
import { revokeSecret } from './credentials.ts'
import { hashPassword, isPassword } from './passwords.ts'
import { details } from './routes.ts'
import { beginSession, countGuess, endSession } from './sessions.ts'
import { canSendLinks, issueLink, sendLink } from './sign-in-links.ts'
import { createFirstAdmin, hasUsers, userByEmail, userById } from './users.ts'

const line = v.pipe(textSchema, v.maxLength(1_000))
const newPassword = v.pipe(
  line,
  v.minLength(limits.passwordLength, `Expected at least ${limits.passwordLength} characters`),
)

/** Those who cannot use the editor learn where the site has their account. */
function sessionOf({ site }: Database, user: User | null, scope = user && scopeOf(user)): Session {
  return { user, scope, hasUsers: true, ...(user && !scope && { signInPath: site.signInPath }) }
}

const begin = async (
  { c, db }: ApiContext,
  row: UserRow,
  password: string | undefined,
  also?: Sql[],
): Promise<Session> => sessionOf(db, await beginSession(c, db, row, password, also))

const count = ({ c, db }: ApiContext, key: string): Promise<Sql[]> => countGuess(c, db, key)

export const sessionRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/session',
    access: 'anyone',
    summary: 'Returns the calling user and their scope',
    result: sessionSchema,
    async handle(ctx) {
      const { user, scope } = ctx.caller
      return {
        ...sessionOf(ctx.db, user, scope),
        hasUsers: user !== null || (await hasUsers(ctx.db)),
        ...((await canSendLinks(ctx)) && { canReset: true }),
      }
    },
  }),
  route({
    method: 'POST',
    path: '/api/session',
    access: 'anyone',
    summary: 'Signs in with a password, and sets the session cookie',
    example: { body: { email: 'ada@example.com', password: 'correct horse battery' } },
    body: v.strictObject({ email: v.pipe(line, v.trim(), v.toLowerCase()), password: line }),
    result: sessionSchema,
    async handle(ctx) {
      const { email, password } = ctx.body
      const refund = await count(ctx, email)
      const row = await userByEmail(ctx.db, email)
      if ((await isPassword(password, row?.password)) && row)
        return begin(ctx, row, undefined, refund)
      throw new HttpError(401, 'The email address or the password is wrong')
    },
  }),
  route({
    method: 'POST',
    path: '/api/session/setup',
    access: 'admin',
    summary: 'Creates the first admin of a site without users, and signs them in',
    example: { body: { email: 'ada@example.com', name: 'Ada', password: 'correct horse battery' } },
    body: v.strictObject({ ...v.omit(details, ['roles']).entries, password: newPassword }),
    result: sessionSchema,
    async handle(ctx) {
      const { c, db, body } = ctx
      // Only someone who has given the token learns that it is short.
      const { length } = c.env.ADMIN_TOKEN?.trim() ?? ''
      if (length < limits.adminTokenLength)
        throw new HttpError(
          422,
          `ADMIN_TOKEN has only ${length} characters, so it could be guessed. Replace it with one of at least ${limits.adminTokenLength}.`,
        )
      const row = await createFirstAdmin(db, body, await hashPassword(body.password))
      return begin(ctx, row, undefined)
    },
  }),
  route({
    method: 'POST',
    path: '/api/session/link',
    access: 'anyone',
    summary: 'Signs in with the secret of a one-time link',
    description: 'With `password`, it also sets a new password.',
    example: { body: { secret: 'SECRET', password: 'correct horse battery' } },
    body: v.strictObject({ secret: line, password: v.optional(newPassword) }),
    result: sessionSchema,
    async handle(ctx) {
      const { db, body } = ctx
      const link = await findCredential(db, 'link', body.secret)
      if (link?.userId && (await revokeSecret(db, 'link', body.secret))) {
        return begin(ctx, await userById(db, link.userId), body.password)
      }
      throw new HttpError(
        401,
        'This link has expired or was used already. Ask an admin for a new one.',
      )
    },
  }),
  route({
    method: 'POST',
    path: '/api/session/reset',
    access: 'anyone',
    summary: 'Mails a link to reset a password',
    description:
      'The response does not reveal whether the address has an account. On a site that sends no mail, it is 404.',
    example: { body: { email: 'ada@example.com' } },
    body: v.strictObject({ email: v.pipe(line, v.trim(), v.toLowerCase()) }),
    async handle(ctx) {
      const { db, body, invocation } = ctx
      if (!(await canSendLinks(ctx)))
        throw new HttpError(404, 'This site sends no mail. Ask an admin for a link.')
      // Counted apart, in capitals that no typed address keeps, so that asking for links does not lock anyone out.
      await count(ctx, `RESET ${body.email}`)
      const send = async (): Promise<void> => {
        const row = await userByEmail(db, body.email)
        // Earlier links stay, or a stranger could end someone's invitation.
        if (row)
          await sendLink(
            ctx,
            'reset',
            toUser(row),
            await issueLink(ctx, toUser(row), limits.resetMinutes * 60_000),
          )
      }
      // After the answer, whose time would tell too.
      const sending = send().catch(console.error)
      if (invocation.execution) invocation.execution.waitUntil(sending)
      else await sending
    },
  }),
  route({
    method: 'PUT',
    path: '/api/session/password',
    access: 'user',
    summary: 'Changes your own password, and ends your other sessions',
    example: { body: { current: 'correct horse battery', password: 'a longer passphrase' } },
    body: v.strictObject({ current: v.optional(line, ''), password: newPassword }),
    result: sessionSchema,
    async handle(ctx) {
      const { db, caller, body } = ctx
      const row = await userById(db, caller.user?.id ?? 0)
      const refund = await count(ctx, row.email)
      if (row.password && !(await isPassword(body.current, row.password))) {
        refuseAny([{ path: 'current', message: 'That is not the current password' }])
      }
      return begin(ctx, row, body.password, refund)
    },
  }),
  route({
    method: 'DELETE',
    path: '/api/session',
    access: 'user',
    summary: 'Signs out',
    handle: ({ c, db }) => endSession(c, db),
  }),
]
