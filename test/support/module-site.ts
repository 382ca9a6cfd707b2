// A worker with a module whose version a binding chooses, and a route that runs any SQL.
import { createWorker, defineModule, defineTemplate, route } from 'flexedge'

const STEPS = [
  [
    'CREATE TABLE shop_lines (id INTEGER PRIMARY KEY, "order" INTEGER REFERENCES shop_orders (id), "a ""b"" ?" ANY, twice INTEGER AS (id * 2)) STRICT',
    'CREATE TABLE shop_orders (id INTEGER PRIMARY KEY AUTOINCREMENT, buyer TEXT NOT NULL, size REAL, key0 TEXT)',
    'CREATE INDEX shop_orders_by_buyer ON shop_orders (buyer)',
    'CREATE TABLE shop_keys (kind TEXT, hash BLOB, PRIMARY KEY (hash, kind)) WITHOUT ROWID',
    'CREATE TABLE shop_log (text)',
    'CREATE TRIGGER shop_logs AFTER INSERT ON shop_orders WHEN new.id = 1 BEGIN INSERT INTO shop_log VALUES (new.buyer); END',
    'CREATE VIEW shop_buyers AS SELECT buyer FROM shop_orders',
  ],
  [
    'ALTER TABLE shop_orders RENAME COLUMN buyer TO email',
    'UPDATE shop_orders SET email = upper(email)',
    'ALTER TABLE shop_log RENAME TO shop_history',
  ],
]

const query = route({
  method: 'POST',
  path: '/api/sql',
  access: 'admin',
  handle: async ({ c, env }) => (await env.DB.prepare(await c.req.text()).all()).results,
})

let worker
export default {
  fetch(request, env, ctx) {
    worker ??= createWorker({
      templates: [defineTemplate({ name: 'page', render: () => '' })],
      modules: [
        defineModule({ name: 'sql', routes: () => [query] }),
        defineModule({ name: 'keys', private: true, migrations: [['CREATE TABLE keys (secret)']] }),
        ...(env.VERSION
          ? [defineModule({ name: 'shop', migrations: STEPS.slice(0, env.VERSION) })]
          : []),
      ],
    })
    return worker.fetch(request, env, ctx)
  },
}
