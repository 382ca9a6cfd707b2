/** The rows of `links`: the paths on this site that a page names in text. Any text can have one, such as Markdown. */

import { relinkFields } from '../../core/schema/field.ts'
import { type PageRecord, storedFields } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { namesOf, parseAddress, pathProblem } from '../../core/url/path.ts'

const MAX_LINKS = 1_000

/** In JSON: a link to a page by its id, whose path may be outdated, or else an address that begins a value, an attribute or a Markdown link. */
const ADDRESS =
  /<a [^>]*data-page[^>]*>|(?:["(]| (?<=\]: ))(https?:\/\/[^/"\s]*)?(\/(?!\/)[^\s"<>()?#\\]*)/g

export function linkRows(
  site: Site,
  record: Pick<PageRecord, 'id' | 'template' | 'fields' | 'blocks'>,
): [page: number, key: string, inSelector: number][] {
  const fields = storedFields(record)
  const selected = new Set<string>()
  relinkFields(site.fieldsOf(record.template), fields, {
    selected(target) {
      if (typeof target === 'string') selected.add(target)
      return target
    },
  })
  const linked = new Set<string>()
  for (const [, origin, path] of JSON.stringify(fields).matchAll(ADDRESS)) {
    const [key] = (path && (!origin || origin === site.origin) && parseAddress(path)) || []
    if (key && key !== '/' && !pathProblem(namesOf(key))) linked.add(key)
  }
  return [...selected, ...linked.difference(selected)]
    .slice(0, MAX_LINKS)
    .map((key) => [record.id, key, Number(selected.has(key))])
}
