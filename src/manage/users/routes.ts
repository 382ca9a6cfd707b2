import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import type { User } from '../../core/protocol/users.ts'
import { type Link, linkSchema, tokenSchema, userSchema } from '../../core/protocol/users.ts'
import { SCOPES } from '../../core/schema/scope.ts'
import { HttpError, oneOf, quote, refuseAny } from '../../core/utils/errors.ts'
import { textSchema } from '../../core/utils/json.ts'
import { DAY_MS } from '../../core/utils/time.ts'
import type { SignInLink } from '../../module/hook-types.ts'
import { issuerOf } from '../../serve/sessions/caller.ts'
import { revokeAll } from '../../serve/sessions/credentials.ts'
import { toUser } from '../../serve/sessions/users.ts'
import { type ApiContext, type Route, route } from '../route.ts'
import { flag } from '../route-schemas.ts'
import { deleteUser, updateUser } from './change-user.ts'
import { issue, listTokens, revokeToken } from './credentials.ts'
import { issueLink, sendLink } from './sign-in-links.ts'
import { createUser, listUsers, userById } from './users.ts'

const name = v.pipe(textSchema, v.trim(), v.maxLength(200))
export const details = v.strictObject({
  email: v.pipe(name, v.toLowerCase(), v.regex(/^[^\s@]+@[^\s@]+$/, 'Expected an email address')),
  name: v.optional(name, ''),
  roles: v.array(v.string()),
})

function checkRoles({ db: { site } }: ApiContext, roles: readonly string[] = []): void {
  const unknown = roles.filter((role) => !site.roles.includes(role))
  refuseAny(
    unknown.map((role) => ({
      path: 'roles',
      message: `Unknown role ${quote(role)}: ${oneOf(site.roles)}`,
    })),
  )
}

/** So that a site is not left without an admin by mistake. */
function spareSelf({ caller, id }: ApiContext): void {
  if (caller.user?.id === id)
    throw new HttpError(409, 'Another admin has to take away your own rights')
}

const query = v.object({ silent: flag })

async function linkFor(
  ctx: ApiContext<unknown, { silent: boolean }>,
  reason: SignInLink['reason'],
  user: User,
): Promise<Link> {
  const link = await issueLink(
    ctx,
    user,
    limits.linkDays * DAY_MS,
    [revokeAll(user.id, 'link')],
    issuerOf(ctx.caller),
  )
  return !ctx.query.silent && (await sendLink(ctx, reason, user, link))
    ? { ...link, isSent: true }
    : link
}

export const userRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/users',
    access: 'admin',
    summary: 'Lists the users',
    description:
      '`q` searches their email addresses and names. With `limit`, users who have a role come first.',
    query: v.object({
      q: v.optional(v.string()),
      limit: v.optional(v.pipe(v.string(), v.digits(), v.maxLength(6), v.transform(Number))),
    }),
    result: v.object({ users: v.array(userSchema) }),
    handle: async ({ db, query }) => ({ users: await listUsers(db, query.q, query.limit) }),
  }),
  route({
    method: 'POST',
    path: '/api/users',
    access: 'admin',
    summary: 'Invites a user',
    description:
      'The response has the one-time link. The mail module also sends it, unless you pass `silent=true`.',
    example: { body: { email: 'ada@example.com', name: 'Ada', roles: ['editor'] } },
    query,
    body: details,
    result: v.object({ user: userSchema, link: linkSchema }),
    status: 201,
    async handle(ctx) {
      checkRoles(ctx, ctx.body.roles)
      const user = await createUser(ctx.db, ctx.body)
      return { user, link: await linkFor(ctx, 'invitation', user) }
    },
  }),
  route({
    method: 'PATCH',
    path: '/api/users/{id}',
    access: 'admin',
    summary: 'Changes a user',
    description:
      'A user who gets another email address, or who becomes staff, needs a new one-time link to sign in.',
    example: { body: { roles: ['admin'] } },
    body: v.partial(v.strictObject({ ...details.entries, name })),
    result: userSchema,
    handle(ctx) {
      const { db, id, body } = ctx
      checkRoles(ctx, body.roles)
      if (body.roles?.includes('admin') === false) spareSelf(ctx)
      return updateUser(db, id, body, ctx.caller.user?.id)
    },
  }),
  route({
    method: 'DELETE',
    path: '/api/users/{id}',
    access: 'admin',
    summary: 'Deletes a user, with their sessions and the links and tokens that they created',
    handle(ctx) {
      spareSelf(ctx)
      return deleteUser(ctx.db, ctx.id)
    },
  }),
  route({
    method: 'POST',
    path: '/api/users/{id}/link',
    access: 'admin',
    summary: 'Creates a one-time link to sign in and reset the password',
    description:
      "The user's earlier links stop working. The mail module sends the new one, unless you pass `silent=true`.",
    query: v.object({
      ...query.entries,
      reason: v.optional(v.picklist(['reset', 'invitation']), 'reset'),
    }),
    result: linkSchema,
    status: 201,
    handle: async (ctx) => linkFor(ctx, ctx.query.reason, toUser(await userById(ctx.db, ctx.id))),
  }),
  route({
    method: 'DELETE',
    path: '/api/users/{id}/sessions',
    access: 'admin',
    summary: 'Signs a user out everywhere',
    async handle({ db, id }) {
      await db.write([revokeAll((await userById(db, id)).id, 'session', 'link', 'code')])
    },
  }),
  route({
    method: 'GET',
    path: '/api/tokens',
    access: 'admin',
    summary: 'Lists the API tokens, without their secrets',
    result: v.object({ tokens: v.array(tokenSchema) }),
    handle: async ({ db }) => ({ tokens: await listTokens(db) }),
  }),
  route({
    method: 'POST',
    path: '/api/tokens',
    access: 'admin',
    summary: 'Creates an API token',
    description: 'Only this response has its `secret`.',
    example: { body: { name: 'Newsletter', scope: 'read' } },
    body: v.strictObject({ name: v.pipe(name, v.nonEmpty('Required')), scope: v.picklist(SCOPES) }),
    result: v.object({ id: v.number(), secret: v.string() }),
    status: 201,
    // Not with the token that makes it, so that a token can replace itself.
    handle: ({ db, body, caller }) =>
      issue(db, 'token', { ...body, issuerId: issuerOf(caller).issuerId }),
  }),
  route({
    method: 'DELETE',
    path: '/api/tokens/{id}',
    access: 'admin',
    summary: 'Revokes an API token',
    handle: ({ db, id }) => revokeToken(db, id),
  }),
]
