import { limits } from '../../config/limits.ts'
import type { Outline, PageSummary } from '../../protocol/pages.ts'
import type { Translations } from '../../protocol/translations.ts'
import { selector } from '../../selector/selector.ts'
import { keyOf } from '../../url/path.ts'
import { inGroups } from '../../utils/groups.ts'
import type { Client } from '../client.ts'

async function existingPages(client: Client, keys: readonly string[]): Promise<PageSummary[]> {
  const found: PageSummary[] = []
  // Escaping can double a path's length.
  const size = Math.max(
    Math.floor(limits.selectorLength / 2 / Math.max(...keys.map(({ length }) => length + 20))),
    1,
  )
  for (const some of inGroups(keys, size)) {
    const query = new URLSearchParams({ selector: String(selector`path=${some}, include=all`) })
    found.push(...(await client.call<Outline>('GET', `/outline?${query}`)).pages)
  }
  return found
}

/** Which of these keys have a page on the site. */
export const existingKeys = async (client: Client, keys: readonly string[]): Promise<Set<string>> =>
  new Set((await existingPages(client, keys)).map(({ path }) => keyOf(path)))

/** The paths of the translations that the pages at these keys have on the site. */
export async function translationsAt(
  client: Client,
  keys: readonly string[],
): Promise<Map<string, string[]>> {
  const found = new Map<string, string[]>()
  for (const { id, path } of await existingPages(client, keys)) {
    const { pages } = await client.call<Translations>('GET', `/translations/${id}`)
    found.set(
      keyOf(path),
      pages.flatMap((page) => (page.id === id ? [] : page.path)),
    )
  }
  return found
}
