import manifest from 'flexedge/manifest'
import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import { isMediaId } from '../../core/media/names.ts'
import { removedSamplesSchema, samplesSchema, seedStateSchema } from '../../core/protocol/seed.ts'
import { pageSchema } from '../../core/schema/page-input.ts'
import { withImpact } from '../impact/report.ts'
import { type Route, route } from '../route.ts'
import { describeSamples, removeSamples } from './remove-samples.ts'
import { loadContent, loadSamples, readSeedState, type SeedRequest } from './seed.ts'

const pagesSchema = v.object({
  pages: v.pipe(
    v.array(pageSchema),
    v.maxLength(limits.importPages, `Expected at most ${limits.importPages} pages`),
  ),
  lenient: v.optional(v.boolean(), false),
})

const requestOf = ({ pages, lenient }: v.InferOutput<typeof pagesSchema>): SeedRequest => ({
  submissions: pages.map((input, index) => ({ input, position: ['pages', index] })),
  lenient,
})

export const seedRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/seed',
    access: 'read',
    summary: 'Reports which first content can still be loaded, and whether the site has samples',
    result: seedStateSchema,
    async handle({ db, caller }) {
      const state = await readSeedState(db)
      // Whoever knows the folder can read the restricted pages in it, for good.
      return { ...state, ...(state.next && caller.scope === 'admin' && { source: manifest.seed }) }
    },
  }),
  route({
    method: 'POST',
    path: '/api/seed/content',
    access: 'admin',
    summary: 'Loads the first pages into an empty site',
    description:
      'If samples are to follow, send the ids of their images and files as `sampleMedia`.',
    example: { body: { pages: [{ path: '/', template: 'page', title: 'Home' }], sampleMedia: [] } },
    body: v.object({
      ...pagesSchema.entries,
      sampleMedia: v.optional(
        v.array(v.pipe(v.string(), v.check(isMediaId, 'Expected the id of an image or a file'))),
      ),
    }),
    limit: [limits.importBytes, 'An import'],
    async handle({ writer, body }) {
      await loadContent(writer, requestOf(body), body.sampleMedia)
    },
  }),
  route({
    method: 'POST',
    path: '/api/seed/samples',
    access: 'admin',
    summary: 'Loads the sample pages',
    description: 'This works once, and only if nothing was written since the first pages.',
    example: { body: { pages: [{ path: '/sample/', template: 'page', title: 'A sample' }] } },
    body: pagesSchema,
    limit: [limits.importBytes, 'An import'],
    async handle({ writer, body }) {
      await loadSamples(writer, requestOf(body))
    },
  }),
  route({
    method: 'GET',
    path: '/api/seed/samples',
    access: 'read',
    summary: 'Reports what removing the samples would delete, restore and keep',
    result: samplesSchema,
    handle: ({ db }) => describeSamples(db),
  }),
  route({
    method: 'DELETE',
    path: '/api/seed/samples',
    access: 'write',
    summary: 'Removes a batch of the samples',
    description:
      'It keeps samples that were edited, or that one of your own pages links to. Repeat the request until none remain.',
    result: removedSamplesSchema,
    async handle(ctx) {
      const [removed, impact] = await withImpact(ctx, (writer) =>
        removeSamples(writer, ctx.c.env.MEDIA),
      )
      return { ...removed, impact }
    },
  }),
]
