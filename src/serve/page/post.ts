/** A POST to a page, for its template's action or a module's. */

import { limits } from '../../core/config/limits.ts'
import type { Post } from '../../core/content/render-state.ts'
import type { Posted } from '../../core/schema/template.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { once } from '../../core/utils/once.ts'
import { readBytes } from '../http/body.ts'
import type { HonoContext } from '../http/hono.ts'
import { INVOCATION } from '../http/hono.ts'
import type { Invocation } from '../invocation.ts'
import { isOwnOrigin } from '../sessions/caller.ts'

/** Another site's form would act with the visitor's cookies. Scripts and old browsers send neither header. */
function isForeign(c: HonoContext): boolean {
  const site = c.req.header('Sec-Fetch-Site')
  const origin = c.req.header('Origin')
  if (site) return site !== 'same-origin' && site !== 'none'
  return origin !== undefined && !isOwnOrigin(c, origin)
}

const MAX_PARTS = 2_000

/** Counted before they are parsed, since many tiny values take far more memory than their bytes. */
function partsIn(body: Uint8Array, headers: Headers): number {
  const isMultipart = /^multipart/i.test(headers.get('Content-Type') ?? '')
  return (
    new TextDecoder().decode(body).split(isMultipart ? /content-disposition:/i : '&', MAX_PARTS + 2)
      .length - Number(isMultipart)
  )
}

async function readPost(c: HonoContext): Promise<Pick<Posted, 'form' | 'request'>> {
  if (isForeign(c)) throw new HttpError(403, "A form must be sent from this site's own pages")
  const { url, headers } = c.req.raw
  const body = await readBytes(c.req.raw, limits.postBytes, 'A form')
  const toRequest = (): Request => new Request(url, { method: 'POST', headers, body })
  const isForm = /^(?:multipart\/form-data|application\/x-www-form-urlencoded)/i.test(
    headers.get('Content-Type') ?? '',
  )
  if (isForm && partsIn(body, headers) > MAX_PARTS)
    throw new HttpError(413, `A form has at most ${MAX_PARTS} values`)
  const form = isForm
    ? await toRequest()
        .formData()
        .catch(() => undefined)
    : new FormData()
  if (!form) throw new HttpError(400, 'The form cannot be read')
  return { form, request: toRequest() }
}

export function postOf(c: HonoContext, invocation: Invocation): Post {
  const read = once(() => readPost(c))
  const takers = once(async () => {
    const modules = invocation.runtime.modules.filter(({ action }) => action)
    const posted = modules.length > 0 && (await read())
    return modules.filter(({ definition }) => posted && (definition.acceptsPost?.(posted) ?? true))
  })
  return {
    isForModules: async () => (await takers()).length > 0,
    async read() {
      c.set(INVOCATION as never, invocation as never)
      return { c, ...(await read()) }
    },
    async offer(ctx) {
      for (const module of await takers()) {
        const result = await module.action?.(invocation, ctx)
        if (result != null) return result
      }
      return undefined
    },
  }
}
