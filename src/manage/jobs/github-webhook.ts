import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import { resultSchema } from '../../core/protocol/operations.ts'
import { validated } from '../../core/schema/validation.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { hmac } from '../../core/utils/standard-webhooks.ts'
import { EVERYTHING } from '../../db/change.ts'
import { commit } from '../../db/change-log.ts'
import { readBytes } from '../../serve/http/body.ts'
import type { HonoContext } from '../../serve/http/hono.ts'
import { requireSecret, sameSecret } from '../../serve/http/secrets.ts'
import { FORM_TYPE, parseJson } from '../request-body.ts'
import { type ApiContext, type Route, route } from '../route.ts'

const pushSchema = v.object({
  ref: v.string(),
  repository: v.optional(
    v.partial(v.object({ default_branch: v.string(), full_name: v.string() })),
  ),
})

const encoder = new TextEncoder()

async function verify(c: HonoContext): Promise<Uint8Array> {
  // One on each line while they are rotated: any other separator could be part of a secret.
  const secrets = requireSecret('GITHUB_WEBHOOK_SECRET', c.env.GITHUB_WEBHOOK_SECRET).split(
    /\s*\n\s*/,
  )
  const given = c.req.header('X-Hub-Signature-256')
  if (!given)
    throw new HttpError(401, 'Expected the header X-Hub-Signature-256: give the webhook a secret')
  const body = await readBytes(c.req.raw, limits.githubBytes, "GitHub's webhook body")
  const digests = await Promise.all(secrets.map((secret) => hmac(encoder.encode(secret), body)))
  if (!digests.some((digest) => sameSecret(given, `sha256=${digest.toHex()}`))) {
    throw new HttpError(401, 'The signature does not match the body')
  }
  return body
}

function payloadOf(c: HonoContext, body: Uint8Array): unknown {
  if (!c.req.header('Content-Type')?.startsWith(FORM_TYPE)) return parseJson(body)
  return parseJson(
    encoder.encode(new URLSearchParams(new TextDecoder().decode(body)).get('payload') ?? ''),
  )
}

async function receive({ c, writer, invocation }: ApiContext): Promise<string> {
  const body = await verify(c)
  const event = c.req.header('X-GitHub-Event')
  if (event !== 'push') return event === 'ping' ? 'pong' : 'ignored'

  const { ref, repository } = validated(pushSchema, payloadOf(c, body))
  const delivery = c.req.header('X-GitHub-Delivery') || crypto.randomUUID()
  for (const module of invocation.runtime.modules) {
    const result = await module.onPush?.(invocation, {
      repository: repository?.full_name ?? '',
      ref,
      delivery,
    })
    if (result) return result
  }
  const branch = c.env.GITHUB_BRANCH || repository?.default_branch || 'main'
  if (ref !== `refs/heads/${branch}`) return 'ignored'
  return (await commit(writer, EVERYTHING, [], `github ${delivery}`)) ? 'queued' : 'repeated'
}

export const githubWebhook = (): Route =>
  route({
    method: 'POST',
    path: '/webhooks/github',
    access: 'open',
    summary: "GitHub's signed events. A push purges everything, unless a module takes it.",
    takes: 'application/json',
    result: resultSchema,
    status: 202,
    leavesSlowWork: true,
    async handle(ctx) {
      const result = await receive(ctx)
      return ctx.c.json({ result }, result === 'queued' ? 202 : 200)
    },
  })
