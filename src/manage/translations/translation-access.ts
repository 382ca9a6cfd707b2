import {
  describeAccess,
  keeping,
  type Protection,
  protectionFrom,
} from '../../core/schema/protection.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { lineage, pathOf } from '../../core/url/path.ts'
import type { Database } from '../../db/database.ts'
import { readLineages } from '../../serve/reads/protection.ts'
import type { Plan } from '../write/plan.ts'

/**
 * A new translation begins with its original's text, and its branch may lack a restriction that the
 * original has. So unless it names an `access`, it gets one that is as strict. It changes `records`.
 */
export async function restrictTranslations(
  db: Database,
  { pages, known }: Plan,
  records: readonly PageRecord[],
): Promise<void> {
  const written = new Map(
    records.flatMap(
      ({ id, key }) =>
        [
          [id, key],
          [key, key],
        ] as [number | string, string][],
    ),
  )
  const fresh = pages.flatMap((page, index) => {
    const { translationOf: target, access } = page.input
    const source =
      target && !page.previous && !access && (written.get(target) ?? known.get(target)?.key)
    return source ? { page, source, record: records[index] as PageRecord } : []
  })
  if (fresh.length === 0) return
  const stored = await readLineages(
    db,
    fresh.flatMap(({ source, record }) => [source, record.key]),
  )
  const around = new Map([...stored, ...records].map((page) => [page.key, page]))
  const protectionAt = (key: string): Protection =>
    protectionFrom(
      db.site,
      lineage(key).flatMap((each) => around.get(each) ?? []),
    )(key)
  // Parents first, whose children then need nothing of their own.
  for (const { page, source, record } of fresh.sort(
    (a, b) => a.record.key.length - b.record.key.length,
  )) {
    const kept = keeping(record, protectionAt(source), protectionAt(record.key))
    if (!kept) continue
    Object.assign(record, kept)
    page.notes.push({
      path: [...page.steps, 'access'].join('.'),
      message: `It is ${describeAccess(kept)}, as ${pathOf(source)} is`,
    })
  }
}
