import type * as v from 'valibot'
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
  return new Blob(chunks).bytes()
}

/** UTF-8, or UTF-16 where a byte-order mark says so. Other encodings are refused, not guessed. */
function decode(bytes: Uint8Array): string {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0)
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8'
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: false }).decode(bytes)
  } catch {
    throw new Refusal(400, `The body is not valid ${encoding.toUpperCase()}: save it as UTF-8`)
  }
}

export function parseJson(bytes: Uint8Array): unknown {
  const text = decode(bytes)
  try {
    return JSON.parse(text)
  } catch (error) {
    const hint = text.includes('\0')
      ? 'it looks like UTF-16, so save it as UTF-8'
      : messageOf(error)
    throw new Refusal(400, `The body is not JSON: ${hint}`)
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
