/** Which samples go, and which stay because the owner has made them theirs. */

import { quote } from '../../core/utils/errors.ts'
import { sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { isAsAt, isTranslatedAsAt } from '../drafts/revisions.ts'
import { SAMPLES_IMPORT } from '../imports/imports.ts'
import { type Dependent, readDependents } from './dependents.ts'

export interface Sample {
  id: number
  key: string
  title: string
  /** Where the samples have put it. A page above it may have been renamed since. */
  importedKey: string
  /** Whether the samples made it. Otherwise they filled a page that was there. */
  isNew: number
  /** Null for one that is still as the samples left it. */
  edit: string | null
}

export interface Removal {
  samples: Sample[]
  /** Why each stays, by its id. */
  kept: Map<number, string>
  /** For those that stay: the samples that they link to, and that go. */
  lostLinks: Map<number, number[]>
}

const REASONS: Record<Dependent['kind'], (name: string) => string> = {
  child: (name) => `${name} is below it`,
  trash: (name) => `${name}, in the trash, was below it`,
  translation: (name) => `${name} is its translation`,
  link: (name) => `${name} links to it`,
  draft: (name) => `The draft of ${name} links to it`,
  redirect: (name) => `The redirect from ${name} leads to it`,
}

const readSamples = (db: Database): Promise<(Sample | { id: number; key: null })[]> =>
  db.read(sql`
    SELECT page_id AS id, pages.key, title, entry.key AS importedKey, previous IS NULL AS isNew, CASE
      WHEN NOT (${isAsAt(sql`entry.rev`)} OR ${isTranslatedAsAt(db.site, sql`entry.rev`)}) THEN 'It was edited'
      WHEN EXISTS (SELECT 1 FROM drafts WHERE drafts.page_id = pages.id) THEN 'It has a draft'
      WHEN previous IS NULL AND pages.key <> entry.key AND pages.rev <> entry.rev THEN 'It was moved or renamed'
      WHEN previous IS NULL AND (pages.access, pages.concealed) <> (entry.access, entry.concealed) THEN 'Its access was changed'
      END AS edit
    FROM imported AS entry LEFT JOIN pages ON pages.id = page_id WHERE import_id = ${SAMPLES_IMPORT} ORDER BY pages.key`)

const isLink = ({ kind }: Dependent): boolean => kind === 'link' || kind === 'draft'

export async function planRemoval(db: Database): Promise<Removal> {
  const all = await readSamples(db)
  const samples = all.filter((sample): sample is Sample => sample.key !== null)
  const kept = new Map(samples.flatMap(({ id, edit }) => (edit ? [[id, edit] as const] : [])))
  const dependents = await readDependents(
    db,
    samples
      .filter(({ isNew, edit }) => isNew && !edit)
      .flatMap(({ id, key, importedKey }) => [key, importedKey].map((key) => ({ id, key }))),
  )
  // What a sample needs counts only if that stays, which may in turn keep others.
  const ids = new Set<number | null>(all.map(({ id }) => id))
  const bySource = Map.groupBy(dependents, ({ id }) => (ids.has(id) ? id : null))
  const staying = [null, ...kept.keys()]
  for (const source of staying) {
    for (const dependent of bySource.get(source) ?? []) {
      const { target, kind, name } = dependent
      // The samples' own links hold nothing, or one edit of the home page would keep them all.
      if (kept.has(target) || (source !== null && isLink(dependent))) continue
      kept.set(target, REASONS[kind](quote(name)))
      staying.push(target)
    }
  }
  const lostBy = (id: number): number[] => [
    ...new Set(
      (bySource.get(id) ?? []).map(({ target }) => target).filter((each) => !kept.has(each)),
    ),
  ]
  return { samples, kept, lostLinks: new Map(Array.from(kept.keys(), (id) => [id, lostBy(id)])) }
}
