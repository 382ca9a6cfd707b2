import type * as v from 'valibot'
import { concatBytes } from '../bytes.ts'
import { decodeJson } from '../import/decode.ts'
import { megabytes } from '../limits.ts'
import { messageOf, Refusal, refuseAny } from '../refusal.ts'
import { Place } from '../schema/place.ts'

/** Reads a body, giving up as soon as it is known to pass the limit. */
export async function readBytes(
  request: Request,
  limit: number,
  what: string,
): Promise<Uint8Array> {
  const tooLarge = (): Refusal => new Refusal(413, `${what} is at most ${megabytes(limit)}`)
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
    throw new Refusal(400, `The body ${messageOf(error)}`)
  }
}

export const readJson = async (request: Request, limit: number, what: string): Promise<unknown> =>
  parseJson(await readBytes(request, limit, what))

/** The schema's output, or a refusal that names each fault. */
export function validated<S extends v.GenericSchema>(schema: S, input: unknown): v.InferOutput<S> {
  const place = new Place()
  const output = place.parse(schema, input)
  refuseAny(place.faults)
  return output
}
