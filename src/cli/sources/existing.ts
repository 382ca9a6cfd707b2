import { limits } from '../../config/limits.ts'
import type { Outline } from '../../protocol/pages.ts'
import { selector } from '../../selector/selector.ts'
import { keyOf } from '../../url/path.ts'
import { inGroups } from '../../utils/groups.ts'
import type { Client } from '../client.ts'

/** Which of these keys have a page on the site. */
export async function existingKeys(client: Client, keys: readonly string[]): Promise<Set<string>> {
  const found = new Set<string>()
  // Escaping can double a path's length.
  const size = Math.max(
    Math.floor(limits.selectorLength / 2 / Math.max(...keys.map(({ length }) => length + 20))),
    1,
  )
  for (const some of inGroups(keys, size)) {
    const query = new URLSearchParams({ selector: String(selector`path=${some}, include=all`) })
    for (const { path } of (await client.call<Outline>('GET', `/outline?${query}`)).pages)
      found.add(keyOf(path))
  }
  return found
}
