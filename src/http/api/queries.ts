import * as v from 'valibot'
import { limits } from '../../config/limits.ts'
import { withinLimit } from '../../content/finder.ts'
import { html } from '../../html/html.ts'
import {
  accessSchema,
  documentSchema,
  outlineSchema,
  referrersSchema,
} from '../../protocol/pages.ts'
import { templateRule } from '../../schema/access.ts'
import { bind } from '../../selector/bind.ts'
import { selectCount, selectIds } from '../../selector/plan-sql.ts'
import type { Query } from '../../selector/query.ts'
import { SelectorError } from '../../selector/selector.ts'
import type { Database } from '../../store/database/database.ts'
import { readSummaries } from '../../store/pages/outline.ts'
import {
  inChildOrder,
  noSuchPage,
  pagesInOrder,
  readLineages,
  readReferrers,
  readTargets,
} from '../../store/pages/read-pages.ts'
import { pathOf } from '../../url/path.ts'
import { HttpError } from '../../utils/errors.ts'
import { type Route, route } from '../route.ts'
import { flag, keyIn, streamPages } from './document.ts'

const DEFAULT_LIMIT = 100
const query = v.object({ selector: v.optional(v.string(), '') })

function queryIn(text: string, db: Database): Promise<Query> {
  try {
    return inChildOrder(db, withinLimit(bind(db.site, text), text))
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
    summary: 'The pages that match a selector: 100, unless it has a limit',
    query,
    result: v.object({ total: v.number(), pages: v.array(documentSchema) }),
    // `/api/pages/` is the root page, unless it comes with a selector.
    when: (c) => c.req.path === '/api/pages' || c.req.query('selector') !== undefined,
    async handle({ c, db, query: { selector } }) {
      const asked = await queryIn(selector, db)
      const most = /(^|,)\s*limit\s*=/.test(selector) ? limits.selectorResults : DEFAULT_LIMIT
      const found = await db.read(selectIds(asked, db.site, most))
      // Counting reads every match, so it is left out where the result already tells.
      const isLast = found.length < (asked.limit ?? most) && (found.length > 0 || asked.start === 0)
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
    summary: 'The pages that match a selector, without their fields and without counting them',
    query,
    result: outlineSchema,
    async handle({ db, query: { selector } }) {
      const asked = await queryIn(selector, db)
      const { limit = DEFAULT_LIMIT } = asked
      const pages = await readSummaries(
        db,
        selectIds({ ...asked, limit: limit + 1 }, db.site, limit),
      )
      return { pages: pages.slice(0, limit), more: pages.length > limit }
    },
  }),
  route({
    method: 'GET',
    path: '/api/access/{path}',
    access: 'read',
    summary: 'The rules that a visitor must meet to see a page, inherited ones too',
    result: accessSchema,
    async handle({ c, db }) {
      const asked = keyIn(c)
      const pages = await readLineages(db, [asked])
      if (pages.at(-1)?.key !== asked) throw noSuchPage(asked)
      const rules = pages.flatMap(({ key, title, template, access }) => [
        { path: pathOf(key), title, template, grants: [...templateRule(db.site, template)] },
        { path: pathOf(key), title, template: null, grants: [...access] },
      ])
      return { rules: rules.filter(({ grants }) => grants.length > 0) }
    },
  }),
  route({
    method: 'GET',
    path: '/api/references/{path}',
    access: 'read',
    summary: 'The first 1,000 pages that reference a page, by field',
    query: v.object({ recursive: flag }),
    result: referrersSchema,
    async handle({ c, db, query: { recursive } }) {
      const key = keyIn(c)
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
