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
      summary: 'Returns the state of the GitHub sync',
      description: 'Each request also advances a running sync.',
      result: statusSchema,
      handle: readStatus,
    }),
    route({
      method: 'POST',
      path: '/api/sync',
      access: 'write',
      summary: 'Syncs now, and retries the files that failed',
      description: 'With `overwrite`, it replaces pages that were edited since the last sync.',
      example: { body: { overwrite: true } },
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
      description:
        '`path` is the page that the folder becomes. The other keys are the options of `flexedge sync link`.',
      example: {
        body: { repository: 'acme/manual', branch: 'main', folder: 'docs', path: '/docs/' },
      },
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
      summary: 'Unlinks the repository, and keeps its pages',
      handle: unlinkRepository,
    }),
    route({
      method: 'GET',
      path: '/api/sync/branches',
      access: 'admin',
      summary: "Lists a repository's first 1,000 branches",
      example: { query: { repository: 'acme/manual' } },
      query: v.object({ repository: repositorySchema }),
      result: v.object({ branches: v.array(v.string()) }),
      handle: async (ctx) => ({ branches: await listBranches(ctx, ctx.query.repository) }),
    }),
  ]
}
