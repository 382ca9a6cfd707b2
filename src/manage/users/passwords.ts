import { sameSecret } from '../../serve/http/secrets.ts'

/** The most that production allows. Local workerd would take more. */
const ITERATIONS = 100_000

async function derive(password: string, salt: Uint8Array, iterations: number): Promise<string> {
  const bytes = new TextEncoder().encode(password.normalize('NFKC'))
  const key = await crypto.subtle.importKey('raw', bytes, 'PBKDF2', false, ['deriveBits'])
  const bits = await crypto.subtle.deriveBits(
    { name: 'PBKDF2', hash: 'SHA-256', salt, iterations },
    key,
    256,
  )
  return ['pbkdf2-sha256', iterations, salt.toHex(), new Uint8Array(bits).toHex()].join('$')
}

export const hashPassword = (password: string): Promise<string> =>
  derive(password, crypto.getRandomValues(new Uint8Array(16)), ITERATIONS)

/** Takes as long without a stored hash, so that its time does not tell who has an account. */
export async function isPassword(
  password: string,
  stored: string | null | undefined,
): Promise<boolean> {
  const [, iterations = ITERATIONS, salt = '00'] = stored?.split('$') ?? []
  return sameSecret(
    await derive(password, Uint8Array.fromHex(salt), Number(iterations)),
    stored ?? '',
  )
}
