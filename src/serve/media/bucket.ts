import { messageOf, StoreError } from '../../core/utils/errors.ts'

/** Runs a call to R2, whose failures are outages like D1's. */
export async function inBucket<T>(
  bucket: R2Bucket | undefined,
  call: (bucket: R2Bucket) => Promise<T>,
): Promise<T> {
  if (!bucket) throw new StoreError('The R2 binding MEDIA is missing: add it to wrangler.toml')
  try {
    return await call(bucket)
  } catch (cause) {
    throw new StoreError(messageOf(cause), { cause })
  }
}
