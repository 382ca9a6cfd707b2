import * as v from 'valibot'
import { hmac } from '../../cache/standard-webhooks.ts'
import { limits } from '../../limits.ts'
import { Refusal } from '../../refusal.ts'
import { commit } from '../../store/change-log.ts'
import type { Call } from '../bindings.ts'
import { parseJson, readBytes, validated } from '../body.ts'
import type { Runtime } from '../runtime.ts'
import { requireSecret, sameSecret } from '../secrets.ts'

const pushSchema = v.object({
  ref: v.string(),
  repository: v.optional(v.object({ default_branch: v.optional(v.string()) })),
})

const encoder = new TextEncoder()

async function verify(c: Call): Promise<Uint8Array> {
  // One on each line while they are rotated: any other separator could be part of a secret.
  const secrets = requireSecret('GITHUB_WEBHOOK_SECRET', c.env.GITHUB_WEBHOOK_SECRET).split(
    /\s*\n\s*/,
  )
  const given = c.req.header('X-Hub-Signature-256')
  if (!given)
    throw new Refusal(401, 'Expected the header X-Hub-Signature-256: give the webhook a secret')
  const body = await readBytes(c.req.raw, limits.githubBytes, "GitHub's webhook body")
  const digests = await Promise.all(secrets.map((secret) => hmac(encoder.encode(secret), body)))
  if (!digests.some((digest) => sameSecret(given, `sha256=${digest.toHex()}`))) {
    throw new Refusal(401, 'The signature does not match the body')
  }
  return body
}

function payloadOf(c: Call, body: Uint8Array): unknown {
  if (!c.req.header('Content-Type')?.startsWith('application/x-www-form-urlencoded'))
    return parseJson(body)
  return parseJson(
    encoder.encode(new URLSearchParams(new TextDecoder().decode(body)).get('payload') ?? ''),
  )
}

export async function githubWebhook(c: Call, runtime: Runtime): Promise<Response> {
  const body = await verify(c)
  const event = c.req.header('X-GitHub-Event')
  if (event !== 'push') return c.json({ result: event === 'ping' ? 'pong' : 'ignored' })

  const { ref, repository } = validated(pushSchema, payloadOf(c, body))
  const branch = c.env.GITHUB_BRANCH || repository?.default_branch || 'main'
  if (ref !== `refs/heads/${branch}`) return c.json({ result: 'ignored' })

  const delivery = c.req.header('X-GitHub-Delivery')
  const change = { tags: [], prefixes: [], paths: [], everything: true }
  const isNew = await commit(
    runtime.writer(c),
    change,
    [],
    delivery ? `github ${delivery}` : undefined,
  )
  return c.json({ result: isNew ? 'queued' : 'repeated' }, isNew ? 202 : 200)
}
