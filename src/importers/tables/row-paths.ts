/** Which page each row is. A row is known by its key, so that it keeps its page when its title changes. */

import { limits } from '../../core/config/limits.ts'
import type { Outline, PageSummary } from '../../core/protocol/pages.ts'
import { selector } from '../../core/selector/selector.ts'
import { nameFrom } from '../../core/url/name-from.ts'
import { keyOf, nameOf, pathOf } from '../../core/url/path.ts'
import type { OnProgress, SiteApi } from '../shared/input.ts'
import { labelOf, singular } from './names.ts'
import type { TablePlan } from './plan.ts'
import { indexOf, keyText } from './relations.ts'
import type { Cell } from './table.ts'

export type Existing = Pick<PageSummary, 'path' | 'template'> & { key: string }

/** The pages that match, each with the values of these fields as its key. */
export async function existingRows(
  client: SiteApi,
  where: string,
  fields: readonly string[],
  progress: OnProgress,
): Promise<Existing[]> {
  const found: Existing[] = []
  for (let [after, more] = [0, true]; more; ) {
    progress(`Looking at the pages that are there: ${found.length}`)
    const query = new URLSearchParams({
      selector: `${where}, ${selector`include=all, id>${after}, sort=id, limit=${limits.selectorResults}`}`,
      fields: fields.join(),
    })
    const step = await client.call<Outline>('GET', `/outline?${query}`)
    for (const { id, path, template, fields: values } of step.pages) {
      found.push({
        path,
        template,
        key: fields.map((name) => String(values?.[name] ?? '').trim()).join('\0'),
      })
      after = id
    }
    more = step.more
  }
  return found
}

export const valuesAt = (
  { table }: TablePlan,
  columns: readonly string[],
  separator: string,
): ((row: readonly Cell[]) => string) => {
  const indexes = columns.map((name) => indexOf(table, name))
  return (row) => indexes.map((index) => keyText(row[index])).join(separator)
}

/** A row without a title is called by its key, or else its number. */
export function titles(plan: TablePlan): (row: readonly Cell[], index: number) => string {
  const indexes = plan.title.map((name) => indexOf(plan.table, name))
  const keyIn = valuesAt(plan, plan.key, ' ')
  const kind = singular(labelOf(plan.table.name))
  return (row, index) =>
    indexes
      .map((at) => (typeof row[at] === 'string' ? row[at] : ''))
      .join(' ')
      .replace(/[\s\0]+/g, ' ')
      .trim() || `${kind} ${keyIn(row) || index + 1}`
}

/** The path of each row's page. `isKeyStored` says that pages can be told by their key. */
export function placeRows(
  plan: TablePlan,
  parent: string,
  template: string,
  existing: readonly Existing[],
  isKeyStored: boolean,
): string[] {
  const isOwn = (page: Existing): boolean => page.template === template
  const byKey = new Map(
    existing.flatMap((page) => (isKeyStored && isOwn(page) ? [[page.key, page.path]] : [])),
  )
  const taken = new Set(
    existing.flatMap((page) => (isKeyStored || !isOwn(page) ? nameOf(keyOf(page.path)) : [])),
  )
  const counts = new Map<string, number>()
  const [keyIn, titleOf] = [valuesAt(plan, plan.key, '\0'), titles(plan)]
  const slugIn = valuesAt(
    plan,
    plan.columns
      .flatMap(({ name, type }) =>
        /^(?:slug|handle|url_key)$/i.test(name) && type !== 'skip' ? name : [],
      )
      .slice(0, 1),
    '',
  )
  return plan.table.rows.map((row, index) => {
    const key = keyIn(row)
    const known = byKey.get(key)
    if (known && byKey.delete(key)) return known
    const text = slugIn(row) || titleOf(row, index)
    const plain = nameFrom(/[\p{L}\p{N}]/u.test(text) ? text : key)
    // `page2` would hide the list's second page.
    const stem =
      key && (taken.has(plain) || /^page\d+$/.test(plain))
        ? nameFrom(`${[...plain].slice(0, 80).join('')} ${key}`)
        : plain
    let name = stem
    while (taken.has(name) || /^page\d+$/.test(name)) {
      counts.set(stem, (counts.get(stem) ?? 1) + 1)
      name = `${stem}-${counts.get(stem)}`
    }
    taken.add(name)
    return pathOf(`${parent}${name}/`)
  })
}
