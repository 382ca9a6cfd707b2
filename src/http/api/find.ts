import { withinLimit } from '../../content/finder.ts'
import { limits } from '../../limits.ts'
import { Refusal } from '../../refusal.ts'
import { html } from '../../render/html.ts'
import { bind } from '../../selector/bind.ts'
import { selectCount, selectIds } from '../../selector/plan-sql.ts'
import type { Query } from '../../selector/query.ts'
import { SelectorError } from '../../selector/selector.ts'
import { noSuchPage, pagesInOrder, readReferrers, readStubs } from '../../store/read-pages.ts'
import { pathOf } from '../../url/path.ts'
import type { App, Call } from '../bindings.ts'
import type { Runtime } from '../runtime.ts'
import { keyIn, streamPages } from './document.ts'

const DEFAULT_LIMIT = 100

function queryIn(text: string, runtime: Runtime): Query {
  try {
    return withinLimit(bind(runtime.site, text), text)
  } catch (error) {
    if (!(error instanceof SelectorError)) throw error
    throw new Refusal(400, error.message, [{ path: 'selector', message: error.message }])
  }
}

async function findPages(c: Call, runtime: Runtime): Promise<Response> {
  const text = c.req.query('selector') ?? ''
  const query = queryIn(text, runtime)
  const db = runtime.database(c.env)
  const most = /(^|,)\s*limit\s*=/.test(text) ? limits.selectorResults : DEFAULT_LIMIT
  const found = await db.read(selectIds(query, runtime.site, most))
  // Counting reads every match, so it is left out where the result already tells.
  const isLast = found.length < (query.limit ?? most) && (found.length > 0 || query.start === 0)
  const total = isLast ? query.start + found.length : (await db.read(selectCount(query)))[0]?.total
  return streamPages(c, html`"total":${total},`, pagesInOrder(db, found))
}

export function findRoutes(app: App, runtime: Runtime): void {
  app.get('/pages/*', (c, next) => {
    // `/api/pages/` is the root page, unless it comes with a selector.
    const isList =
      c.req.path === '/api/pages' ||
      (c.req.path === '/api/pages/' && c.req.query('selector') !== undefined)
    return isList ? findPages(c, runtime) : next()
  })

  app.get('/references/*', async (c) => {
    const db = runtime.database(c.env)
    const key = keyIn(c)
    const [[page], rows] = await Promise.all([readStubs(db, [key], []), readReferrers(db, key)])
    if (!page) throw noSuchPage(key)
    const fields = Map.groupBy(rows, ({ field }) => field)
      .entries()
      .map(([field, group]) => [
        field,
        group.map(({ id, key, title, status }) => ({ id, path: pathOf(key), title, status })),
      ])
    return c.json({ total: rows[0]?.total ?? 0, fields: Object.fromEntries(fields) })
  })
}
