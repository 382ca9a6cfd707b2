import { decodeJson } from '../core/media/decode.ts'
import { HttpError, messageOf } from '../core/utils/errors.ts'
import { readBytes } from '../serve/http/body.ts'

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
