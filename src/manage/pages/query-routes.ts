import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import { withinLimit } from '../../core/content/finder.ts'
import { html } from '../../core/html/html.ts'
import type { PageSummary } from '../../core/protocol/pages.ts'
import {
  accessSchema,
  documentSchema,
  outlineSchema,
  referrersSchema,
} from '../../core/protocol/pages.ts'
import { templateRule } from '../../core/schema/access.ts'
import { bind } from '../../core/selector/bind.ts'
import { selectCount } from '../../core/selector/count-sql.ts'
import { selectIds } from '../../core/selector/plan-sql.ts'
import type { Query } from '../../core/selector/query.ts'
import { columnIs, narrowed } from '../../core/selector/query.ts'
import { SelectorError } from '../../core/selector/selector.ts'
import { pathOf } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import type { Database } from '../../db/database.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { readLineages } from '../../serve/reads/protection.ts'
import { noSuchPage, pagesInOrder, prepareQuery } from '../../serve/reads/read-pages.ts'
import type { Match } from '../indexing/staff-search.ts'
import { findByWords } from '../indexing/staff-search.ts'
import { readSummaries, withHistory } from '../reads/outline.ts'
import { readReferrers } from '../reads/read-pages.ts'
import { type Route, route } from '../route.ts'
import { flag } from '../route-schemas.ts'
import { locate, streamPages } from './document.ts'

const DEFAULT_LIMIT = 100
/** Of words that most pages have, since D1 bills the rows that it reads. */
const MAX_MATCHES = 500
const query = v.object({ selector: v.optional(v.string(), '') })

function queryIn(text: string, db: Database, follow?: boolean): Promise<Query> {
  try {
    return prepareQuery(db, withinLimit(bind(db.site, text), text), follow)
  } catch (error) {
    if (!(error instanceof SelectorError)) throw error
    throw new HttpError(400, error.message, [{ path: 'selector', message: error.message }])
  }
}

export const queryRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/pages',
    access: 'read',
    summary: 'Lists the pages that match a selector',
    description:
      'The response is `{ total, pages }`. It has at most 100 pages, unless the selector sets a `limit`.',
    example: { query: { selector: 'template=post, limit=5' } },
    query,
    result: v.object({ total: v.number(), pages: v.array(documentSchema) }),
    // `/api/pages/` is the root page, unless it comes with a selector.
    when: (c) => c.req.path === '/api/pages' || c.req.query('selector') !== undefined,
    async handle({ c, db, query: { selector } }) {
      const asked = await queryIn(selector, db)
      const defaultLimit = /(^|,)\s*limit\s*=/.test(selector)
        ? limits.selectorResults
        : DEFAULT_LIMIT
      const found = await db.read(selectIds(asked, db.site, defaultLimit))
      // Counting reads every match, so it is left out where the result already tells.
      const isLast =
        found.length < (asked.limit ?? defaultLimit) && (found.length > 0 || asked.start === 0)
      const total = isLast
        ? asked.start + found.length
        : (await db.read(selectCount(asked, db.site)))[0]?.total
      return streamPages(c, html`"total":${total},`, pagesInOrder(db, found))
    },
  }),
  route({
    method: 'GET',
    path: '/api/outline',
    access: 'read',
    summary: 'Lists the pages that match a selector, without their fields',
    description:
      'The response is `{ pages, more }`. Hidden and unpublished pages need `include=all` in the selector. `q` has words that the pages must contain. `fields` adds up to 20 named values as they are stored, or null. `count=true` adds the `total`. With `follow=true`, `path=` also finds a page that has moved away from that path. `history=true` sets `wasPublished` on an unpublished page that was once public.',
    example: { query: { selector: 'parent=/shop/', fields: 'price,tags' } },
    query: v.object({
      ...query.entries,
      q: v.optional(v.string(), ''),
      fields: v.optional(
        v.pipe(
          v.string(),
          v.regex(/^(?:\w+(?:,\w+){0,19})?$/, 'Expected up to 20 names, separated by commas'),
        ),
      ),
      count: flag,
      follow: flag,
      history: flag,
    }),
    result: outlineSchema,
    async handle({ db, query: { selector, q, fields, count, follow, history } }) {
      const selected = await queryIn(selector, db, follow)
      // Unless it has an order or is read in parts, those with the words in their title come first.
      const isRanked = selected.order.length === 0 && !count && !/(^|,)\s*start\s*=/.test(selector)
      const matches = q.trim()
        ? await findByWords(db, q, isRanked ? MAX_MATCHES : undefined)
        : undefined
      const within = (some: readonly Match[] | undefined): Query =>
        some
          ? narrowed(
              selected,
              columnIs(
                'id',
                some.map(({ id }) => id),
              ),
            )
          : selected
      const { limit = DEFAULT_LIMIT } = selected
      const read = (some: readonly Match[] | undefined): Promise<PageSummary[]> =>
        readSummaries(
          db,
          selectIds({ ...within(some), limit: limit + 1 }, db.site, limit),
          fields?.match(/\w+/g) ?? undefined,
        )
      const ranks =
        matches && isRanked
          ? [1, 0].map((wanted) => matches.filter(({ isInTitle }) => isInTitle === wanted))
          : [matches]
      const [[counted] = [], ...found] = await Promise.all([
        count ? db.read(selectCount(within(matches), db.site)) : undefined,
        ...ranks.map(read),
      ])
      const pages = found.flat()
      const isCutShort = isRanked && (matches?.length ?? 0) >= MAX_MATCHES
      const shown = pages.slice(0, limit)
      return {
        pages: history ? await withHistory(db, shown) : shown,
        more: pages.length > limit || isCutShort,
        ...counted,
      }
    },
  }),
  route({
    method: 'GET',
    path: '/api/access/{path}',
    access: 'read',
    summary: "Lists a page's access rules, including inherited ones",
    description:
      'A visitor must meet all of them. In place of a path, `@12` names a page by its id.',
    result: accessSchema,
    async handle({ c, db }) {
      const [asked] = await locate({ c, db })
      const pages = await readLineages(db, [asked])
      if (pages.at(-1)?.key !== asked) throw noSuchPage(asked)
      const rules = pages.flatMap(({ key, title, template, access, concealed }) => [
        { path: pathOf(key), title, template, grants: [...templateRule(db.site, template)] },
        {
          path: pathOf(key),
          title,
          template: null,
          grants: [...access],
          concealed: concealed || undefined,
        },
      ])
      return { rules: rules.filter(({ grants }) => grants.length > 0) }
    },
  }),
  route({
    method: 'GET',
    path: '/api/references/{path}',
    access: 'read',
    summary: 'Lists the first 1,000 pages that reference a page',
    description:
      'The response is `{ total, fields }`, with the pages grouped by field. `recursive=true` includes references to its descendants. In place of a path, `@12` names a page by its id.',
    query: v.object({ recursive: flag }),
    result: referrersSchema,
    async handle({ c, db, query: { recursive } }) {
      const [key] = await locate({ c, db })
      const [[page], rows] = await Promise.all([
        readTargets(db, [key]),
        readReferrers(db, key, recursive),
      ])
      if (!page) throw noSuchPage(key)
      const fields = Array.from(
        Map.groupBy(rows, ({ field }) => field),
        ([field, group]) => [
          field,
          group.map(({ id, key, title, status }) => ({ id, path: pathOf(key), title, status })),
        ],
      )
      return { total: rows[0]?.total ?? 0, fields: Object.fromEntries(fields) }
    },
  }),
]
