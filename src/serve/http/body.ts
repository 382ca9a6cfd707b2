import { megabytes } from '../../core/config/limits.ts'
import { concatBytes } from '../../core/utils/bytes.ts'
import { decodeJson } from '../../core/utils/decode.ts'
import { HttpError, messageOf } from '../../core/utils/errors.ts'

/** Reads a body, giving up as soon as it is known to pass the limit. */
export async function readBytes(
  request: Request,
  limit: number,
  what: string,
): Promise<Uint8Array> {
  const tooLarge = (): HttpError => new HttpError(413, `${what} is at most ${megabytes(limit)}`)
  if (Number(request.headers.get('Content-Length')) > limit) throw tooLarge()
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of request.body ?? []) {
    size += chunk.length
    if (size > limit) throw tooLarge()
    chunks.push(chunk)
  }
  return concatBytes(chunks)
}

export function parseJson(bytes: Uint8Array): unknown {
  try {
    return decodeJson(bytes)
  } catch (error) {
    throw new HttpError(400, `The body ${messageOf(error)}`)
  }
}

export const readJson = async (request: Request, limit: number, what: string): Promise<unknown> =>
  parseJson(await readBytes(request, limit, what))

export const FORM_TYPE = 'application/x-www-form-urlencoded'

/** A name that comes more than once gives a list. */
export async function readForm(request: Request, limit: number, what: string): Promise<unknown> {
  const form = new URLSearchParams(new TextDecoder().decode(await readBytes(request, limit, what)))
  return Object.fromEntries(
    Array.from(
      Map.groupBy(form, ([name]) => name),
      ([name, entries]) => {
        const values = entries.map(([, value]) => value)
        return [name, values.length > 1 ? values : values[0]]
      },
    ),
  )
}
