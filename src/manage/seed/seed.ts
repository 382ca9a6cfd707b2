/** A site's first content, in two steps. Each is one batch, which checks that it writes over nobody's work. */

import type { SeedState } from '../../core/protocol/seed.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { conflictIf, retryOnConflict } from '../../db/transaction.ts'
import { type Imported, type ImportRequest, importPages } from '../imports/import-pages.ts'
import { SAMPLES_IMPORT } from '../imports/imports.ts'
import type { Submission } from '../write/planned-page.ts'

const OWN = sql`imports WHERE id = ${SAMPLES_IMPORT}`

/** Changes with any write to a site that one request has filled. The open import keeps it as its fingerprint. */
const FINGERPRINT = sql`(SELECT count(*) || ' ' || total(id) || ' ' || total(rev) || ' ' || total(id * sort + length(access))
  FROM (SELECT id, rev, sort, access FROM pages ORDER BY id LIMIT 1001))`

const NEXT = sql`CASE
  WHEN NOT EXISTS (SELECT 1 FROM pages) THEN 'content'
  WHEN EXISTS (SELECT 1 FROM drafts) OR NOT EXISTS (SELECT 1 FROM ${OWN} AND state = 'open') THEN NULL
  WHEN (SELECT fingerprint FROM ${OWN}) = ${FINGERPRINT} THEN 'samples' END`

export async function readSeedState(db: Database): Promise<SeedState> {
  const [row] = await db.read(sql<Pick<SeedState, 'next'> & { has: number; had: number }>`
    SELECT ${NEXT} AS next, EXISTS (SELECT 1 FROM ${OWN} AND state <> 'open') AS had,
      EXISTS (SELECT 1 FROM imported CROSS JOIN pages ON pages.id = page_id WHERE import_id = ${SAMPLES_IMPORT})
        OR EXISTS (SELECT 1 FROM sample_media WHERE id IN (SELECT id FROM media) OR (SELECT state FROM ${OWN}) = 'undone') AS has`)
  return { next: row?.next ?? null, hasSamples: row?.has === 1, hadSamples: row?.had === 1 }
}

export interface SeedRequest {
  submissions: readonly Submission[]
  lenient: boolean
}

const REFUSALS = {
  content: 'The site has pages already. Its first content is loaded only while it has none.',
  samples: 'Samples are loaded only once, straight after the first content.',
}

function load(
  writer: WriteContext,
  step: keyof typeof REFUSALS,
  { submissions, lenient }: SeedRequest,
  after: Sql[],
): Promise<Imported> {
  const request: ImportRequest = {
    submissions,
    importId: step === 'samples' ? SAMPLES_IMPORT : undefined,
    dryRun: false,
    assumed: [],
  }
  const before = [conflictIf(sql`SELECT 1 WHERE ${NEXT} IS NOT ${step}`)]
  return retryOnConflict(async () => {
    if ((await readSeedState(writer.db)).next !== step) throw new HttpError(409, REFUSALS[step])
    return importPages(writer, request, { lenient, before, after })
  })
}

/** With `sampleMedia`, samples are to follow. Their files are noted now, so that they can be removed even if the pages never come. */
export const loadContent = (
  writer: WriteContext,
  request: SeedRequest,
  sampleMedia: readonly string[] | undefined,
): Promise<Imported> =>
  load(writer, 'content', request, [
    sql`DELETE FROM ${OWN} AND state = 'open'`,
    ...(sampleMedia
      ? [
          sql`INSERT OR IGNORE INTO imports (id, fingerprint, label, started, state)
            VALUES (${SAMPLES_IMPORT}, ${FINGERPRINT}, 'Samples', ${Date.now()}, 'open')`,
          sql`INSERT OR IGNORE INTO sample_media SELECT value FROM ${inArray(sampleMedia)}`,
        ]
      : []),
  ])

export const loadSamples = (writer: WriteContext, request: SeedRequest): Promise<Imported> =>
  load(writer, 'samples', request, [
    sql`UPDATE imports SET state = 'finished' WHERE id = ${SAMPLES_IMPORT}`,
  ])
