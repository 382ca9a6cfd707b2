import { route } from 'flexedge/module'
import * as v from 'valibot'
import { linkRepository, listBranches, readStatus, syncNow, unlinkRepository } from './control.ts'
import { linkSchema, repositorySchema, statusSchema } from './link.ts'

export function routes(): ReturnType<typeof route>[] {
  const queued = { result: v.object({ result: v.string() }), status: 202 } as const
  return [
    route({
      method: 'GET',
      path: '/api/sync',
      access: 'read',
      summary: 'The state of the GitHub sync. Asking also moves it along.',
      result: statusSchema,
      handle: readStatus,
    }),
    route({
      method: 'POST',
      path: '/api/sync',
      access: 'write',
      summary:
        'Syncs now, and tries files that failed again. With "overwrite", edited pages give way.',
      body: v.strictObject({ overwrite: v.optional(v.boolean(), false) }),
      ...queued,
      async handle(ctx) {
        await syncNow(ctx, ctx.body.overwrite ? 'overwrite' : 'retry')
        return { result: 'queued' }
      },
    }),
    route({
      method: 'PUT',
      path: '/api/sync/link',
      access: 'admin',
      summary: 'Links a folder of a repository, and syncs it',
      body: linkSchema,
      ...queued,
      async handle(ctx) {
        await linkRepository(ctx, ctx.body)
        return { result: 'queued' }
      },
    }),
    route({
      method: 'DELETE',
      path: '/api/sync/link',
      access: 'admin',
      summary: 'Ends the sync. Its pages stay.',
      handle: unlinkRepository,
    }),
    route({
      method: 'GET',
      path: '/api/sync/branches',
      access: 'admin',
      summary: "A repository's first 1,000 branches",
      query: v.object({ repository: repositorySchema }),
      result: v.object({ branches: v.array(v.string()) }),
      handle: async (ctx) => ({ branches: await listBranches(ctx, ctx.query.repository) }),
    }),
  ]
}
