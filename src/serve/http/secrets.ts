import { HttpError } from '../../core/utils/errors.ts'

const encoder = new TextEncoder()

/** Takes the same time wherever the two differ, and whatever their lengths. */
export function sameSecret(given: string, expected: string): boolean {
  const a = encoder.encode(given)
  const b = encoder.encode(expected)
  return crypto.subtle.timingSafeEqual(a, a.length === b.length ? b : a) && a.length === b.length
}

export function requireSecret(name: string, value: string | undefined): string {
  if (value?.trim()) return value.trim()
  throw new HttpError(403, `This route is closed, because the secret ${name} is not set`)
}
