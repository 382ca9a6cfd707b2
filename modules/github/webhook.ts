/** GitHub's webhook. It uses only what any module can, and so is a model for another host's. */

import { type Bindings, HttpError, type Push, type PushResult, route } from 'flexedge/module'
import type { Context } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import * as v from 'valibot'

declare global {
  interface FlexedgeSettings {
    /**
     * The secret of the repository's webhook. Without it, `POST /webhooks/github` is closed. While
     * you rotate it, put the old and the new secret on a line each, since any other separator could
     * be part of a secret.
     *
     * @example
     * ```sh
     * npx wrangler secret put GITHUB_WEBHOOK_SECRET
     * ```
     */
    GITHUB_WEBHOOK_SECRET?: string
    /**
     * The branch whose pushes purge the cache. The default is the repository's default branch. The
     * GitHub sync follows the branch of its own link instead.
     *
     * @example
     * ```toml
     * [vars]
     * GITHUB_BRANCH = "production"
     * ```
     */
    GITHUB_BRANCH?: string
  }
}

/** Handles a push by returning a result. If it returns none, the push purges the whole cache. */
export type PushHandler = (push: Push) => Promise<PushResult | undefined>

type RouteContext = Parameters<ReturnType<typeof route>['handle']>[0]

/**
 * Size of a webhook from GitHub. GitHub itself sends no more.
 * @example A 30 MB body is refused with 413.
 */
const MAX_MEGABYTES = 25

const pushSchema = v.object({
  ref: v.string(),
  repository: v.optional(
    v.partial(v.object({ default_branch: v.string(), full_name: v.string() })),
  ),
})

async function isSignedWith(secret: string, header: string, body: ArrayBuffer): Promise<boolean> {
  const digest = /^sha256=([\da-f]{64})$/.exec(header)?.[1]
  if (!digest) return false
  const bytes = new TextEncoder().encode(secret)
  const algorithm = { name: 'HMAC', hash: 'SHA-256' }
  const key = await crypto.subtle.importKey('raw', bytes, algorithm, false, ['verify'])
  return crypto.subtle.verify('HMAC', key, Uint8Array.fromHex(digest), body)
}

async function verifiedBody(c: Context, env: Bindings): Promise<string> {
  const secrets = env.GITHUB_WEBHOOK_SECRET?.trim()
  if (!secrets)
    throw new HttpError(
      403,
      'This route is closed, because the secret GITHUB_WEBHOOK_SECRET is not set',
    )
  const header = c.req.header('X-Hub-Signature-256')
  if (!header)
    throw new HttpError(401, 'Expected the header X-Hub-Signature-256: set a secret on the webhook')
  const refuse = (): never => {
    throw new HttpError(413, `GitHub's webhook body is at most ${MAX_MEGABYTES} MB`)
  }
  await bodyLimit({ maxSize: MAX_MEGABYTES * 1024 * 1024, onError: refuse })(c, async () => {})
  const body = await c.req.arrayBuffer()
  const matches = secrets.split(/\s*\n\s*/).map((secret) => isSignedWith(secret, header, body))
  if (!(await Promise.all(matches)).includes(true))
    throw new HttpError(401, 'The signature does not match the body')
  return new TextDecoder().decode(body)
}

function payloadOf(c: Context, body: string): unknown {
  const isForm = c.req.header('Content-Type')?.startsWith('application/x-www-form-urlencoded')
  try {
    return JSON.parse(isForm ? (new URLSearchParams(body).get('payload') ?? '') : body)
  } catch (error) {
    throw new HttpError(400, `The body is not JSON: ${(error as Error).message}`)
  }
}

function parsePush(payload: unknown): v.InferOutput<typeof pushSchema> {
  const { success, output, issues } = v.safeParse(pushSchema, payload)
  if (success) return output
  const errors = issues.map((issue) => ({
    path: v.getDotPath(issue) ?? '',
    message: issue.message,
  }))
  throw new HttpError(422, `The body is not a push: ${issues[0].message}`, errors)
}

async function receive({ c, env, db }: RouteContext, onPush?: PushHandler): Promise<string> {
  const body = await verifiedBody(c, env)
  const event = c.req.header('X-GitHub-Event')
  if (event !== 'push') return event === 'ping' ? 'pong' : 'ignored'

  const { ref, repository } = parsePush(payloadOf(c, body))
  const delivery = c.req.header('X-GitHub-Delivery') || crypto.randomUUID()
  const taken = await onPush?.({ repository: repository?.full_name ?? '', ref, delivery })
  if (taken) return taken
  const branch = env.GITHUB_BRANCH || repository?.default_branch || 'main'
  if (ref !== `refs/heads/${branch}`) return 'ignored'
  return (await db.writeOnce(`push ${delivery}`, [], { purge: 'everything' }))
    ? 'queued'
    : 'repeated'
}

export const githubWebhook = (onPush?: PushHandler): ReturnType<typeof route> =>
  route({
    method: 'POST',
    path: '/webhooks/github',
    access: 'open',
    summary: "Receives GitHub's signed events",
    description:
      'A push to `GITHUB_BRANCH`, or else to the default branch, purges everything. A module can handle the push instead, as the sync does for its linked repository. The body is JSON or a form, signed with `GITHUB_WEBHOOK_SECRET`.',
    example: {
      headers: { 'X-GitHub-Event': 'push', 'X-Hub-Signature-256': 'sha256=SIGNATURE' },
      body: { ref: 'refs/heads/main' },
    },
    accepts: 'application/json',
    result: v.object({ result: v.string() }),
    status: 202,
    async handle(ctx) {
      const result = await receive(ctx, onPush)
      return ctx.c.json({ result }, result === 'queued' ? 202 : 200)
    },
  })
