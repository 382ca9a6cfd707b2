import { megabytes } from '../../core/config/limits.ts'
import { concatBytes } from '../../core/utils/bytes.ts'
import { HttpError } from '../../core/utils/errors.ts'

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
