import { limits } from '../../core/config/limits.ts'
import { resultSchema } from '../../core/protocol/operations.ts'
import { validated } from '../../core/schema/validation.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { parseSecrets, sign } from '../../core/utils/standard-webhooks.ts'
import { commit } from '../../db/change-log.ts'
import { readBytes } from '../../serve/http/body.ts'
import type { HonoContext } from '../../serve/http/hono.ts'
import { requireSecret, sameSecret } from '../../serve/http/secrets.ts'
import { parseJson } from '../request-body.ts'
import { type Route, route } from '../route.ts'
import { purgeSchema } from './purge-request.ts'

const WINDOW_SECONDS = 300

/** Checks a delivery by the Standard Webhooks scheme, and gives its id and body. */
async function verify(c: HonoContext): Promise<{ id: string; body: Uint8Array }> {
  const keys = parseSecrets('WEBHOOK_SECRET', requireSecret('WEBHOOK_SECRET', c.env.WEBHOOK_SECRET))
  const [id, timestamp, signatures] = ['id', 'timestamp', 'signature'].map((name) =>
    c.req.header(`webhook-${name}`),
  )
  if (!id || !timestamp || !signatures) {
    throw new HttpError(
      401,
      'Expected the headers webhook-id, webhook-timestamp and webhook-signature',
    )
  }
  if (
    !/^\d+$/.test(timestamp) ||
    Math.abs(Date.now() / 1000 - Number(timestamp)) > WINDOW_SECONDS
  ) {
    throw new HttpError(401, `webhook-timestamp must be within ${WINDOW_SECONDS} seconds of now`)
  }
  const body = await readBytes(c.req.raw, limits.webhookBytes, 'A webhook body')
  const expected = await Promise.all(keys.map((key) => sign(key, id, timestamp, body)))
  if (!signatures.split(' ').some((given) => expected.some((each) => sameSecret(given, each)))) {
    throw new HttpError(401, 'No signature matches the body')
  }
  return { id, body }
}

export const purgeWebhook = (): Route =>
  route({
    method: 'POST',
    path: '/webhooks/purge',
    access: 'open',
    secret: 'WEBHOOK_SECRET',
    summary: 'Purges the cache for a signed webhook',
    description:
      'The body is that of `POST /api/purge`. Sign it by the Standard Webhooks scheme with `WEBHOOK_SECRET`. The timestamp may be at most 5 minutes old.',
    example: {
      headers: {
        'webhook-id': 'msg_1',
        'webhook-timestamp': '1798761600',
        'webhook-signature': 'v1,SIGNATURE',
      },
      body: { tags: ['weather'] },
    },
    accepts: 'application/json',
    result: resultSchema,
    status: 202,
    async handle({ c, writer }) {
      const { id, body } = await verify(c)
      const isNew = await commit(
        writer,
        validated(purgeSchema, parseJson(body)),
        [],
        `webhook ${id}`,
      )
      return isNew ? { result: 'queued' } : c.json({ result: 'repeated' })
    },
  })
