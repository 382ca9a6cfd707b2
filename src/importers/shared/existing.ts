import { limits } from '../../core/config/limits.ts'
import type { Outline, PageSummary } from '../../core/protocol/pages.ts'
import { originalId } from '../../core/schema/languages.ts'
import { selector } from '../../core/selector/selector.ts'
import { keyOf } from '../../core/url/path.ts'
import { inGroups } from '../../core/utils/groups.ts'
import type { SiteApi } from './input.ts'

export async function existingPages(
  client: SiteApi,
  keys: readonly string[],
): Promise<PageSummary[]> {
  const found: PageSummary[] = []
  // Escaping can double a path's length.
  const size = Math.max(
    Math.floor(
      limits.selectorLength / 2 / keys.reduce((most, { length }) => Math.max(most, length + 20), 1),
    ),
    1,
  )
  for (const some of inGroups(keys, size)) {
    const query = new URLSearchParams({ selector: String(selector`path=${some}, include=all`) })
    found.push(...(await client.call<Outline>('GET', `/outline?${query}`)).pages)
  }
  return found
}

/** Which of these keys have a page on the site. */
export const existingKeys = async (
  client: SiteApi,
  keys: readonly string[],
): Promise<Set<string>> =>
  new Set((await existingPages(client, keys)).map(({ path }) => keyOf(path)))

/** The templates of those pages, by their keys. */
export const templatesAt = async (
  client: SiteApi,
  keys: readonly string[],
): Promise<Map<string, string>> =>
  new Map((await existingPages(client, keys)).map(({ path, template }) => [keyOf(path), template]))

/** The paths of the translations that the pages at these keys have on the site. */
export async function translationsAt(
  client: SiteApi,
  keys: readonly string[],
): Promise<Map<string, string[]>> {
  const pages = await existingPages(client, keys)
  if (pages.length === 0) return new Map()
  const all: PageSummary[] = []
  for (let more = true; more; ) {
    const query = new URLSearchParams({
      selector: `include=all, start=${all.length}, limit=${limits.selectorResults}`,
    })
    const step = await client.call<Outline>('GET', `/outline?${query}`)
    all.push(...step.pages)
    more = step.more
  }
  const sets = Map.groupBy(all, originalId)
  return new Map(
    pages.map((page) => [
      keyOf(page.path),
      (sets.get(originalId(page)) ?? []).flatMap(({ id, path }) => (id === page.id ? [] : path)),
    ]),
  )
}
