/** The routes by which an export follows what changes while it runs. */

import * as v from 'valibot'
import {
  type ExportScope,
  exportChangesSchema,
  exportScopeSchema,
} from '../../core/protocol/backup.ts'
import { allows } from '../../core/schema/scope.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { type ApiContext, type Route, route } from '../route.ts'
import { readExportChanges, sourcesFor } from './export-changes.ts'
import { closeExport, openExport, renewExport } from './export-log.ts'

const path = '/api/backup/exports/{export}'

/** It becomes a part of names in SQL. */
function exportIn({ c }: ApiContext): string {
  const id = c.req.param('export') ?? ''
  if (/^[\da-f]{32}$/.test(id)) return id
  throw new HttpError(404, 'Expected 32 hex digits for {export} in the URL')
}

function scopeIn({ caller }: ApiContext, scope: ExportScope): ExportScope {
  if ((scope.all || scope.modules.length > 0) && !allows(caller.scope, 'admin'))
    throw new HttpError(403, 'This needs the permission "admin"')
  return scope
}

export const exportRoutes = (): Route[] => [
  route({
    method: 'PUT',
    path,
    access: 'read',
    summary: 'Starts to log the changes that happen during an export',
    description: 'Choose any 32 hex digits as the id. `all` and `modules` need the scope `admin`.',
    example: { body: { all: true, modules: ['forms'] } },
    body: exportScopeSchema,
    handle: async (ctx) =>
      openExport(ctx.db, exportIn(ctx), await sourcesFor(ctx.db, scopeIn(ctx, ctx.body))),
  }),
  route({
    method: 'PATCH',
    path,
    access: 'read',
    summary: 'Keeps a running export from expiring',
    handle: (ctx) => renewExport(ctx.db, exportIn(ctx)),
  }),
  route({
    method: 'POST',
    path: `${path}/changes`,
    access: 'read',
    summary: 'Lists a batch of the records that changed during an export',
    description: "Pass the response's `until` as `since` until `isCurrent` is true.",
    example: { body: { all: true, modules: ['forms'], since: 0 } },
    body: v.object({ ...exportScopeSchema.entries, since: v.pipe(v.number(), v.safeInteger()) }),
    result: exportChangesSchema,
    async handle(ctx) {
      const { db, body } = ctx
      await renewExport(db, exportIn(ctx))
      return readExportChanges(db, exportIn(ctx), scopeIn(ctx, body), body.since)
    },
  }),
  route({
    method: 'DELETE',
    path,
    access: 'read',
    summary: 'Ends an export',
    handle: (ctx) => closeExport(ctx.db, exportIn(ctx)),
  }),
]
