import * as v from 'valibot'
import { documentSchema } from '../../core/protocol/pages.ts'
import { GAP_STATES, gapSchema, translationsSchema } from '../../core/protocol/translations.ts'
import { noSuchPage } from '../../serve/reads/read-pages.ts'
import { sendPage } from '../pages/document.ts'
import { readGaps, readVersions } from '../reads/read-translations.ts'
import type { Route } from '../route.ts'
import { route } from '../route.ts'
import { stepOf } from '../route-schemas.ts'
import { languageNamed, translatePage, translationSchema } from './translate-page.ts'

export const translationRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/translations',
    access: 'read',
    summary: 'Lists the pages whose translation into a language needs work',
    description:
      "`state` narrows the list to one kind of work. Pass the response's `next` as `after` until it is null.",
    example: { query: { language: 'de', state: 'missing' } },
    query: v.object({
      language: v.string(),
      state: v.optional(v.picklist(GAP_STATES)),
      after: v.optional(v.string(), ''),
    }),
    result: stepOf(gapSchema),
    handle: ({ db, query }) =>
      readGaps(db, languageNamed(db.site, query.language), query.state, query.after),
  }),
  route({
    method: 'GET',
    path: '/api/translations/{id}',
    access: 'read',
    summary: 'Lists a page and its translations, whatever their status',
    result: translationsSchema,
    async handle({ db, id }) {
      const pages = await readVersions(db, id)
      if (pages.length === 0) throw noSuchPage(id)
      return { pages }
    },
  }),
  route({
    method: 'POST',
    path: '/api/translations/{id}',
    access: 'write',
    summary: 'Creates a translation of a page',
    description:
      "The translation is an unpublished copy, below the translation of the page's parent.",
    example: { body: { language: 'de', title: 'Über uns' } },
    body: translationSchema,
    result: documentSchema,
    status: 201,
    handle: async ({ c, writer, id, body }) =>
      sendPage({ c, writer }, await translatePage(writer, id, body), 201),
  }),
]
