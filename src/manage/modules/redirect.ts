import type { NewRedirect } from '../../core/protocol/redirects.ts'
import type { ValuePath } from '../../core/schema/validation.ts'
import type { WriteContext } from '../../db/change-log.ts'
import { saveRedirects } from '../redirects/save-redirects.ts'

/** `ctx.redirect`. */
export async function redirect(
  writer: WriteContext,
  redirects: readonly { from: string; to: string | number }[],
): Promise<string[]> {
  const inputs = redirects.map((each, index): [NewRedirect, ValuePath] => [
    { ...each, status: 301 },
    [index],
  ])
  // Only paths of this site are compared with it.
  const { notes } = await saveRedirects(writer, 'https://site.invalid', inputs, { replace: false })
  return notes.map(({ message }) => message)
}
