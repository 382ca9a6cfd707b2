import type { Target } from '../../core/schema/field.ts'
import {
  describeAccess,
  keeping,
  type Protection,
  protectionFrom,
} from '../../core/schema/protection.ts'
import { lineage, pathOf } from '../../core/url/path.ts'
import { readLineages } from '../../serve/reads/protection.ts'
import type { Plan } from '../write/plan.ts'

/**
 * A new translation begins with its original's text, and its branch may lack a restriction that the
 * original has. So unless it names an `access`, it gets one that is as strict.
 */
export async function restrictTranslations({ writer: { db }, writes, known }: Plan): Promise<void> {
  const records = writes.map(({ record }) => record)
  const written = new Map<Target, string>()
  for (const { id, key } of records) written.set(id, key).set(key, key)
  const fresh = writes.flatMap(({ page, record }) => {
    const { translationOf: target, access } = page.input
    const source =
      target && !page.previous && !access && (written.get(target) ?? known.get(target)?.key)
    return source ? { page, source, record } : []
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
    // The record is built again from this once it has its id.
    page.input = { ...page.input, ...kept }
    page.notes.push({
      path: [...page.position, 'access'].join('.'),
      message: `It is ${describeAccess(kept)}, as ${pathOf(source)} is`,
    })
  }
}
