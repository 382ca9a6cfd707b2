// The baselines: Hono giving the same bytes from a constant, and from one row of D1.
import { Hono } from 'hono/tiny'

const HEADERS = { 'Content-Type': 'text/html; charset=utf-8' }
let constant = new Uint8Array()

export default new Hono<{ Bindings: { DB: D1Database } }>()
  .get('/constant', (c) => c.body(constant, 200, HEADERS))
  .get('/row', async (c) =>
    c.body(
      (await c.env.DB.prepare('SELECT body FROM baseline WHERE id = ?')
        .bind(1)
        .first<string>('body')) ?? '',
      200,
      HEADERS,
    ),
  )
  .put('/constant', async (c) => {
    constant = new Uint8Array(await c.req.arrayBuffer())
    return c.body(null, 204)
  })
