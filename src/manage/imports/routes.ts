import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import { html } from '../../core/html/html.ts'
import {
  type ImportResult,
  importResultSchema,
  importSchema,
  undoSchema,
} from '../../core/protocol/operations.ts'
import { documentSchema } from '../../core/protocol/pages.ts'
import { pageSchema, pathSchema } from '../../core/schema/page-input.ts'
import { pathOf } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { isRecord, textSchema } from '../../core/utils/json.ts'
import { retryOnConflict } from '../../db/transaction.ts'
import { restorePages } from '../backup/restore-pages.ts'
import { withImpact } from '../impact/report.ts'
import { streamPages } from '../pages/document.ts'
import { allPages } from '../reads/read-pages.ts'
import { type ApiContext, type Route, route } from '../route.ts'
import { importPages } from './import-pages.ts'
import {
  alreadyImported,
  endImport,
  listImports,
  noSuchImport,
  openImport,
  SAMPLES_IMPORT,
} from './imports.ts'
import { undoImport } from './undo-import.ts'
import { reservePages } from './upcoming.ts'

const line = v.pipe(textSchema, v.maxLength(limits.titleLength))

const batchSchema = v.object({
  pages: v.array(pageSchema),
  /** The recorded import that this request is a part of. */
  import: v.optional(v.number()),
  /** Pages that its other requests bring, and that these may reference. */
  upcoming: v.optional(
    v.array(
      v.object({ path: pathSchema, id: pageSchema.entries.id, template: v.optional(v.string()) }),
    ),
    [],
  ),
  dryRun: v.optional(v.boolean(), false),
  /** Keeps what does not fit the site's code, as a backup needs. */
  lenient: v.optional(v.boolean(), false),
  /** Says that the pages are from a backup of this site, or of one that began as the same. */
  ownBackup: v.optional(v.boolean(), false),
  /** The highest id that the backup knows of. */
  lastId: v.optional(v.pipe(v.number(), v.safeInteger())),
})

/** The samples have routes of their own, which spare more. */
function ownImport(id: number): number {
  if (id === SAMPLES_IMPORT) throw noSuchImport(id)
  return id
}

async function handleImport(
  ctx: ApiContext<v.InferOutput<typeof batchSchema>>,
): Promise<ImportResult> {
  const { db, json } = ctx
  if (isRecord(json) && Array.isArray(json.pages) && json.pages.length > limits.importPages) {
    throw new HttpError(413, `An import has at most ${limits.importPages} pages: split it`)
  }
  const { pages, import: id, upcoming, dryRun, lenient, ownBackup, lastId } = ctx.body
  const done =
    id === undefined
      ? undefined
      : await alreadyImported(
          db,
          ownImport(id),
          pages.map(({ path }) => path),
        )
  if (!dryRun) await reservePages(db, upcoming)
  const submissions = pages
    .map((input, index) => ({ input, position: ['pages', index] }))
    .filter(({ input }) => !done?.has(input.path))
  const request = { submissions, importId: id, dryRun, assumed: dryRun ? upcoming : [] }
  // Only what a site has exported has all three.
  const isBackup =
    lenient && pages.every(({ id, rev, created }) => id && rev && created !== undefined)
  const [{ writes, notes }, impact] = await withImpact(ctx, (writer) =>
    retryOnConflict(() =>
      isBackup
        ? restorePages(writer, request, { isOwn: ownBackup, lastId })
        : importPages(writer, request, { lenient }),
    ),
  )
  const updated = writes.filter(({ previous }) => previous).length
  const counts = {
    created: writes.length - updated,
    updated,
    unchanged: pages.length - writes.length,
    ...(notes.length > 0 && { notes }),
    impact,
  }
  if (!dryRun && id === undefined) return counts
  return {
    ...counts,
    changes: writes.map(({ record, previous }) => ({
      path: pathOf(record.key),
      change: previous ? 'update' : 'create',
    })),
  }
}

export const transferRoutes = (): Route[] => [
  route({
    method: 'POST',
    path: '/api/import',
    access: 'write',
    summary: 'Writes many pages, all or none',
    description:
      "The pages can come in any order and reference each other. The response counts the pages `created`, `updated` and `unchanged`. With `dryRun`, it also lists the `changes`, and nothing is written. To split an import, send the id of a recorded `import`, and list under `upcoming` the referenced pages that other requests bring. `lenient` keeps values that do not fit the site's code. `ownBackup` and `lastId` are for restoring a backup.",
    example: {
      body: { dryRun: true, pages: [{ path: '/team/', template: 'page', title: 'Team' }] },
    },
    body: batchSchema,
    limit: [limits.importBytes, 'An import'],
    result: importResultSchema,
    handle: handleImport,
  }),
  route({
    method: 'GET',
    path: '/api/export',
    access: 'read',
    summary: 'Streams all pages, parents first',
    description:
      'The response is a valid body for `POST /api/import`. It breaks off if the page tree or a restriction changes meanwhile, which a backup does not.',
    result: v.object({ pages: v.array(documentSchema) }),
    handle: ({ c, db }) => streamPages(c, html``, allPages(db)),
  }),
  route({
    method: 'GET',
    path: '/api/imports',
    access: 'read',
    summary: 'Lists the recorded imports, newest first',
    result: v.object({ imports: v.array(importSchema) }),
    handle: async ({ db }) => ({ imports: await listImports(db) }),
  }),
  route({
    method: 'POST',
    path: '/api/imports',
    access: 'write',
    summary: 'Starts a recorded import, which can be resumed and undone',
    description: 'If an unfinished import has the same `fingerprint`, that one is returned.',
    example: { body: { fingerprint: 'products-2027-01', label: 'products.csv' } },
    body: v.strictObject({ fingerprint: line, label: line }),
    result: importSchema,
    handle: ({ db, body }) => openImport(db, body.fingerprint, body.label),
  }),
  route({
    method: 'POST',
    path: '/api/imports/{id}/finish',
    access: 'write',
    summary: 'Marks an import as complete',
    handle: ({ db, id }) => endImport(db, ownImport(id), 'finished'),
  }),
  route({
    method: 'POST',
    path: '/api/imports/{id}/undo',
    access: 'write',
    summary: 'Undoes a batch of an import',
    description: 'Later edits are kept. Repeat the request until no pages remain.',
    result: undoSchema,
    async handle(ctx) {
      const [undone, impact] = await withImpact(ctx, (writer) =>
        undoImport(writer, ownImport(ctx.id)),
      )
      return { ...undone, impact }
    },
  }),
]
