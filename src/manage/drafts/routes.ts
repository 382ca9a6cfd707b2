import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import { toDocument } from '../../core/protocol/document.ts'
import { impactEntry } from '../../core/protocol/impact.ts'
import type { Content, PageWithDraft, PastContent } from '../../core/protocol/pages.ts'
import {
  contentSchema,
  draftStateSchema,
  pageWithDraftSchema,
  pastContentSchema,
  presenceSchema,
  revisionSchema,
  summarySchema,
  versionSchema,
} from '../../core/protocol/pages.ts'
import { STATUSES } from '../../core/schema/page-input.ts'
import { parseTimestamp, timestampSchema } from '../../core/utils/time.ts'
import type { Database } from '../../db/database.ts'
import { withImpact } from '../impact/report.ts'
import { withoutDeletedImages } from '../media/deleted-images.ts'
import { withNotes } from '../pages/document.ts'
import { readDrafted, readUnpublished } from '../reads/outline.ts'
import { numberIn, type Route, route } from '../route.ts'
import { listDraftStates, readDraftState } from './draft-history.ts'
import { discardDraft, readPageWithDraft, saveDraft } from './drafts.ts'
import { announcePresence, endPresence } from './presence.ts'
import { cancelSchedule, publish } from './publish.ts'
import { listRevisions, readRevision } from './revisions.ts'

async function pageWithDraft(db: Database, id: number): Promise<PageWithDraft> {
  const { page, draft } = await readPageWithDraft(db, id)
  return { page: toDocument(page), draft }
}

async function restorable(db: Database, stored: Content): Promise<PastContent> {
  const [{ content = stored, deleted = [] } = {}] = await withoutDeletedImages(db, [stored])
  return deleted.length > 0 ? { ...content, deletedImages: deleted } : content
}

const MAX_UNPUBLISHED = 100

const tabQuery = v.object({ tab: versionSchema })

export const draftRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/drafts',
    access: 'read',
    summary: 'Lists the pages that have a draft',
    description: '`unpublished` also lists the latest 100 unpublished pages that have none.',
    result: v.object({ pages: v.array(summarySchema), unpublished: v.array(summarySchema) }),
    async handle({ db }) {
      const [pages, unpublished] = await Promise.all([
        readDrafted(db, limits.selectorResults),
        readUnpublished(db, MAX_UNPUBLISHED),
      ])
      return { pages, unpublished }
    },
  }),
  route({
    method: 'GET',
    path: '/api/drafts/{id}',
    access: 'read',
    summary: 'Returns a page with its draft',
    result: pageWithDraftSchema,
    handle: ({ db, id }) => pageWithDraft(db, id),
  }),
  route({
    method: 'PUT',
    path: '/api/drafts/{id}',
    access: 'write',
    summary: 'Saves a draft',
    description:
      "`version` is a new name that you choose for this save. `replaces` lists the versions that it may overwrite, where null stands for no draft. If another version is stored, the response is 409. `baseRev` is the page's revision that the draft started from.",
    example: {
      body: {
        version: 'v1',
        replaces: [null],
        baseRev: 1,
        content: { template: 'page', title: 'About us', fields: {} },
      },
    },
    body: v.strictObject({
      version: versionSchema,
      replaces: v.array(v.nullable(versionSchema)),
      baseRev: v.pipe(v.number(), v.safeInteger()),
      content: contentSchema,
    }),
    handle: ({ writer, id, body }) => saveDraft(writer, id, body),
  }),
  route({
    method: 'DELETE',
    path: '/api/drafts/{id}',
    access: 'write',
    summary: 'Discards a draft, with its schedule and preview links',
    query: v.object({ version: v.optional(versionSchema) }),
    handle: ({ db, id, query }) => discardDraft(db, id, query.version),
  }),
  route({
    method: 'POST',
    path: '/api/drafts/{id}/publish',
    access: 'write',
    summary: 'Publishes a draft, now or at a later time',
    description:
      '`version` must be that of the stored draft. For a page without a draft, null publishes it as it is. `at` schedules the publishing.',
    example: { body: { version: 'v1', at: '2030-01-31T09:00:00Z' } },
    body: v.strictObject({
      version: v.nullable(versionSchema),
      status: v.optional(v.picklist(STATUSES)),
      at: v.optional(v.pipe(timestampSchema, v.transform(parseTimestamp))),
    }),
    result: v.object({ ...pageWithDraftSchema.entries, impact: impactEntry }),
    async handle(ctx) {
      const { db, writer, id, body } = ctx
      const [record, impact] = await withImpact(ctx, (assessing) => publish(assessing, id, body))
      return {
        impact,
        page: withNotes(writer, record),
        draft: body.at === undefined ? null : (await readPageWithDraft(db, id)).draft,
      }
    },
  }),
  route({
    method: 'DELETE',
    path: '/api/drafts/{id}/schedule',
    access: 'write',
    summary: 'Cancels a scheduled publishing, and keeps the draft',
    handle: ({ db, id }) => cancelSchedule(db, id),
  }),
  route({
    method: 'GET',
    path: '/api/drafts/{id}/history',
    access: 'read',
    summary: "Lists a page's earlier drafts, newest first",
    result: v.object({ states: v.array(draftStateSchema) }),
    handle: async ({ db, id }) => ({ states: await listDraftStates(db, id) }),
  }),
  route({
    method: 'GET',
    path: '/api/drafts/{id}/history/{state}',
    access: 'read',
    summary: 'Returns the content of an earlier draft',
    description: 'To restore it, save it as the draft.',
    result: pastContentSchema,
    handle: async ({ c, db, id }) =>
      restorable(db, await readDraftState(db, id, numberIn(c, 'state'))),
  }),
  route({
    method: 'PUT',
    path: '/api/drafts/{id}/presence',
    access: 'write',
    summary: 'Reports that a browser tab has the page open',
    description: 'The response lists who else has it open. `tab` is an id that you choose.',
    example: { query: { tab: 'tab-1' } },
    query: tabQuery,
    result: presenceSchema,
    handle: ({ writer, id, query }) => announcePresence(writer, id, query.tab),
  }),
  route({
    method: 'DELETE',
    path: '/api/drafts/{id}/presence',
    access: 'write',
    summary: 'Reports that a browser tab has closed the page',
    example: { query: { tab: 'tab-1' } },
    query: tabQuery,
    handle: ({ db, id, query }) => endPresence(db, id, query.tab),
  }),
  route({
    method: 'GET',
    path: '/api/revisions/{id}',
    access: 'read',
    summary: "Lists a page's revisions, newest first",
    result: v.object({ revisions: v.array(revisionSchema) }),
    handle: async ({ db, id }) => ({ revisions: await listRevisions(db, id) }),
  }),
  route({
    method: 'GET',
    path: '/api/revisions/{id}/{rev}',
    access: 'read',
    summary: 'Returns the content of a revision',
    description: 'To restore it, save it as the draft.',
    result: pastContentSchema,
    handle: async ({ c, db, id }) => restorable(db, await readRevision(db, id, numberIn(c, 'rev'))),
  }),
]
