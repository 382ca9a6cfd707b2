/** How many rows an import makes D1 write, which is what it bills. Each entry of an index counts as one. */

import type { SiteDescription } from '../../core/schema/describe.ts'
import { mentionsIn } from '../../core/schema/mentions.ts'
import type { WrittenPage } from '../../importers/shared/written-page.ts'

const FREE_ROWS_A_DAY = 100_000

/** For the page itself, its uid, its revision, its search text, its five own terms and the records of the import. */
const ROWS_FOR_A_PAGE = 28
const ROWS_FOR_A_CHANGE = 20
/** For a value that selectors can ask about, and that with an index. */
const ROWS_BY_TYPE: Record<string, number> = {
  ...Object.fromEntries(
    ['textarea', 'markup', 'markupLine', 'options', 'multiOptions'].map((type) => [type, 1]),
  ),
  ...Object.fromEntries(
    ['text', 'url', 'email', 'color', 'number', 'percent', 'checkbox', 'date', 'datetime'].map(
      (type) => [type, 2],
    ),
  ),
}
const ROWS_FOR_A_REFERENCE = 2
export const ROWS_FOR_A_REDIRECT = 3
export const ROWS_FOR_A_FILE = 2
export const ROWS_FOR_A_RESERVATION = 3

export function rowsFor(
  { templates, languages }: SiteDescription,
  page: WrittenPage,
  isNew: boolean,
): number {
  if (!isNew) return ROWS_FOR_A_CHANGE
  const fields = templates.find(({ name }) => name === page.template)?.fields ?? []
  const texts = fields.filter(({ type }) => /^(?:text|url|email)$/.test(type)).length + 2
  const references = [...mentionsIn(page.fields)].filter(
    (target) => typeof target === 'string',
  ).length
  return (
    ROWS_FOR_A_PAGE +
    fields.reduce((sum, { type }) => sum + (ROWS_BY_TYPE[type] ?? 0), 0) +
    // Each line of text then has a second term, to be sorted by.
    (languages ? 2 * texts : 0) +
    references * ROWS_FOR_A_REFERENCE
  )
}

export function costLine(rows: number): string {
  const shown = Number(rows.toPrecision(2)).toLocaleString('en')
  const free = `the ${FREE_ROWS_A_DAY.toLocaleString('en')} that the free plan allows in a day`
  return rows <= FREE_ROWS_A_DAY
    ? `D1 will write about ${shown} rows, which is ${Math.ceil((rows / FREE_ROWS_A_DAY) * 100)}% of ${free}.`
    : `D1 will write about ${shown} rows, more than ${free}. On that plan the site's database would fail until midnight UTC, on each of about ${Math.ceil(rows / FREE_ROWS_A_DAY)} days on which you resume the import.`
}
