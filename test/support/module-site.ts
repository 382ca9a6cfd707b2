// A worker with a module whose version a binding chooses, and a route that runs any SQL.
import { createWorker, defineTemplate } from 'flexedge'
import { defineModule, route } from 'flexedge/module'

const STEPS = [
  [
    'CREATE TABLE shop_lines (id INTEGER PRIMARY KEY, "order" INTEGER REFERENCES shop_orders (id), "a ""b"" ?" ANY, twice INTEGER AS (id * 2)) STRICT',
    'CREATE TABLE shop_orders (id INTEGER PRIMARY KEY AUTOINCREMENT, buyer TEXT NOT NULL, size REAL, key0 TEXT)',
    'CREATE INDEX shop_orders_by_buyer ON shop_orders (buyer)',
    'CREATE TABLE shop_keys (kind TEXT, hash BLOB, PRIMARY KEY (hash, kind)) WITHOUT ROWID',
    'CREATE TABLE shop_log (text)',
    'CREATE TRIGGER shop_logs AFTER INSERT ON shop_orders WHEN new.id = 1 BEGIN INSERT INTO shop_log VALUES (new.buyer); END',
    'CREATE TRIGGER shop_grows AFTER INSERT ON shop_keys BEGIN UPDATE shop_orders SET size = size + 1 WHERE id = 2; END',
    'CREATE VIRTUAL TABLE shop_words USING fts5 (buyer)',
    'CREATE TRIGGER shop_indexes AFTER INSERT ON shop_orders WHEN new.id < 3 BEGIN INSERT INTO shop_words VALUES (new.buyer); END',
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
      roles: ['member'],
      templates: [defineTemplate({ name: 'page', render: () => '' })],
      modules: [
        defineModule({ name: 'sql', routes: () => [query] }),
        defineModule({
          name: 'keys',
          excludeFromExport: true,
          migrations: [
            [
              'CREATE TABLE keys (secret)',
              ...(env.IS_TIED
                ? ['CREATE TABLE keys_used (id REFERENCES shop_orders ON DELETE CASCADE)']
                : []),
            ],
          ],
        }),
        ...(env.VERSION
          ? [defineModule({ name: 'shop', migrations: STEPS.slice(0, env.VERSION) })]
          : []),
      ],
    })
    return worker.fetch(request, env, ctx)
  },
}
