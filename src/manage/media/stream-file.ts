/** Takes a large file to R2 with only one part of it in memory at a time. */

import { limits, megabytes } from '../../core/config/limits.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inBucket } from '../../serve/media/bucket.ts'

/** The least that R2 takes for a part. */
export const PART_BYTES = 5 * 1024 * 1024

export type Parts = AsyncGenerator<Uint8Array, void>

/** Each part but the last is full. They share one buffer, so each is good only until the next. */
export async function* inParts(body: ReadableStream<Uint8Array> | null): Parts {
  const buffer = new Uint8Array(PART_BYTES)
  let filled = 0
  for await (let chunk of body ?? []) {
    while (chunk.length > 0) {
      if (filled === PART_BYTES) yield buffer
      filled %= PART_BYTES
      const taken = chunk.subarray(0, PART_BYTES - filled)
      buffer.set(taken, filled)
      filled += taken.length
      chunk = chunk.subarray(taken.length)
    }
  }
  yield buffer.subarray(0, filled)
}

export const fileTooLarge = (): HttpError =>
  new HttpError(413, `A file is at most ${megabytes(limits.fileBytes)}`)

/** Its id is known only at its end, so a file of several parts is put together elsewhere first. Gives the id. */
export async function streamFile(
  bucket: R2Bucket | undefined,
  first: Uint8Array,
  rest: Parts,
  extension: string,
): Promise<string> {
  const digest = new crypto.DigestStream('SHA-256')
  const hash = digest.getWriter()
  let bytes = 0
  const count = (part: Uint8Array): Promise<void> => {
    bytes += part.length
    if (bytes > limits.fileBytes) throw fileTooLarge()
    return hash.write(part)
  }
  const store = async (
    read: (r2: R2Bucket) => Promise<Uint8Array | ReadableStream>,
  ): Promise<string> => {
    await hash.close()
    const id = `${new Uint8Array(await digest.digest, 0, 16).toHex()}-${bytes}.${extension}`
    await inBucket(bucket, async (r2) => (await r2.head(id)) ?? r2.put(id, await read(r2)))
    return id
  }
  if (first.length < PART_BYTES) return count(first).then(() => store(async () => first))

  const key = `uploading/${crypto.randomUUID()}`
  const upload = await inBucket(bucket, (r2) => r2.createMultipartUpload(key))
  const sent: R2UploadedPart[] = []
  const send = async (part: Uint8Array): Promise<void> => {
    await count(part)
    sent.push(await inBucket(bucket, () => upload.uploadPart(sent.length + 1, part)))
  }
  try {
    await send(first)
    for await (const part of rest) await send(part)
    await inBucket(bucket, () => upload.complete(sent))
    return await store(async (r2) => ((await r2.get(key)) as R2ObjectBody).body)
  } catch (error) {
    await upload.abort().catch(() => {})
    throw error
  } finally {
    await bucket?.delete(key).catch(console.error)
  }
}
