import { field, HttpError, sql } from 'flexedge'
import { action, screen } from 'flexedge/module'
import { beforeEach, expect, it, vi } from 'vitest'
import { moduleSite, rowsOf } from '../support/modules.ts'
import { browserOf, signUp } from '../support/users.ts'

const rename = ({ db, id }, name) =>
  db.write([sql`UPDATE sales SET name = ${name} WHERE id = ${id}`])
const sales = screen({
  name: 'all',
  title: { en: 'Sales', de: 'Verkäufe' },
  columns: {
    name: 'Name, full',
    amount: { label: 'Amount', type: 'number' },
    at: { label: 'Date', type: 'date' },
  },
  filters: { name: field.text(), least: field.number({ default: -100 }), page: field.page() },
  rows: ({ filters }) =>
    sql`SELECT * FROM sales WHERE instr(name, ${filters.name}) AND amount >= ${filters.least} -- a comment`,
  summary: ({ filters }) => ({ Page: filters.page, Since: new Date(0), Least: filters.least }),
  actions: {
    clear: {
      label: 'Clear',
      access: 'admin',
      confirm: 'Sure?',
      run: ({ db }) => db.write([sql`DELETE FROM sales`]),
    },
    never: { label: 'Never', when: () => false, run: () => 'Ran' },
    escalate: {
      label: 'Escalate',
      run: () => ({ label: 'For admins', access: 'admin', run: () => 'Ran' }),
    },
  },
  rowActions: {
    rename: {
      label: 'Rename',
      async run({ db, id }) {
        const [row] = await db.read(sql`SELECT name FROM sales WHERE id = ${id}`)
        return action({
          label: `Rename ${row.name}`,
          fields: { name: field.text({ required: true, default: row.name }), roles: field.roles() },
          async run(ctx) {
            if (ctx.values.name === 'taken')
              throw new HttpError(422, 'Taken', [{ path: 'name', message: 'Taken' }])
            await rename(ctx, ctx.values.name)
            return `Renamed to ${ctx.values.name}`
          },
        })
      },
    },
  },
})
const secrets = { ...sales, name: 'secrets', access: 'admin', ascending: true }
const open = {
  ...sales,
  name: 'open',
  access: 'read',
  actions: { any: { label: 'Any', access: 'read', run() {} } },
}
const migrations = [
  ['CREATE TABLE sales (id INTEGER PRIMARY KEY, name TEXT, amount REAL, at INTEGER, hash TEXT)'],
]
const BASE = '/screens/sales/all'

let site
beforeEach(() => {
  site = moduleSite([{ name: 'sales', migrations, screens: [sales, secrets, open] }], {
    roles: ['member'],
  })
})
const fill = (count) =>
  site.run(({ db }) =>
    db.write([
      sql`WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count}) INSERT INTO sales SELECT i, 'Buyer ' || i, i, 0, 'SECRET' FROM n`,
    ]),
  )
const filtered = (filters) => `filters=${encodeURIComponent(JSON.stringify(filters))}`

it('is listed for the editor, and gives its declared columns page by page', async () => {
  await fill(150)
  expect((await site.call('GET', '/schema')).screens[0]).toEqual({
    path: 'sales/all',
    title: sales.title,
    icon: 'table',
    access: 'write',
  })
  const first = await site.call('GET', BASE)
  const second = await site.call('GET', `${BASE}?after=${first.rows.at(-1).id}`)
  expect([
    first.rows[0],
    first.rows.length,
    first.more,
    second.rows[0].id,
    second.rows.length,
    second.more,
  ]).toEqual([{ id: 150, name: 'Buyer 150', amount: 150, at: 0 }, 100, true, 50, 50, false])
  expect(
    (await site.call('GET', '/screens/sales/secrets?after=148')).rows.map(({ id }) => id),
  ).toEqual([149, 150])
})

it('validates its filters, and gives their values to the rows and the summary', async () => {
  await fill(30)
  const { rows, summary } = await site.call(
    'GET',
    `${BASE}?${filtered({ name: 'r 2', least: 29, page: 7 })}`,
  )
  expect([rows.map(({ id }) => id), summary]).toEqual([
    [29],
    [
      { label: 'Page', value: 7, type: 'number' },
      { label: 'Since', value: 0, type: 'date' },
      { label: 'Least', value: 29, type: 'number' },
    ],
  ])
  expect((await site.call('GET', `${BASE}?${filtered({ name: "' OR 1 --" })}`)).rows).toEqual([])
  for (const query of [
    filtered({ least: 'x' }),
    filtered({ other: 1 }),
    filtered({ page: '/' }),
    'filters=%7B',
    'after=%5B%5D',
  ])
    expect((await site.api('GET', `${BASE}?${query}`)).status, query).toBe(422)
})

it('lets a default be cleared', async () => {
  const least = async (filters) =>
    (await site.call('GET', `${BASE}?${filtered(filters)}`)).summary.find(
      ({ label }) => label === 'Least',
    )?.value
  expect([await least({}), await least({ least: null })]).toEqual([-100, undefined])
})

it('names a column that its query lacks', async () => {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {})
  const wrong = moduleSite([
    { name: 'sales', migrations, screens: [{ ...sales, columns: { nmae: 'Name' } }] },
  ])
  expect([(await wrong.api('GET', BASE)).status, String(log.mock.calls[0])]).toEqual([
    500,
    expect.stringContaining('nmae'),
  ])
})

it('exports what is filtered as CSV, in which text stays text', async () => {
  const names = ['=1+1', ' @SUM(A1)', '-5', 'a,"b"\r\nc', 'x;=y', 'Jörg', 'left out']
  await site.run(({ db }) =>
    db.write(
      names.map(
        (name, index) =>
          sql`INSERT INTO sales VALUES (NULL, ${name}, ${index < 6 ? -1.5 : -200}, ${index ? null : 0}, 'SECRET')`,
      ),
    ),
  )
  const response = await site.api('GET', '/screens/sales/secrets/csv')
  expect([
    response.headers.get('Content-Disposition'),
    new TextDecoder('utf-8', { ignoreBOM: true }).decode(await response.bytes()),
  ]).toEqual([
    'attachment; filename="secrets.csv"',
    `\ufeff"Name, full",Amount,Date\r\n'=1+1,-1.5,1970-01-01T00:00:00Z\r\n' @SUM(A1),-1.5,\r\n'-5,-1.5,\r\n"a,""b""\r\nc",-1.5,\r\n"x;=y",-1.5,\r\nJörg,-1.5,\r\n`,
  ])
})

it('reads a page by its index, and each row once for an export, at 30,000 rows', async () => {
  await fill(30_000)
  const rowsRead = async (action) =>
    (await site.calls(action)).reduce((sum, call) => sum + call.rowsRead, 0)
  expect(await rowsRead(() => site.api('GET', `${BASE}?after=200`))).toBeLessThan(200)
  let csv
  const read = await rowsRead(async () => {
    csv = await (await site.api('GET', `${BASE}/csv`)).text()
  })
  expect([new Set(csv.trim().split('\r\n')).size, read < 31_000]).toEqual([30_001, true])
})

it('runs an action only once its dialog is answered, and validates that', async () => {
  await fill(1)
  const send = (...steps) =>
    site
      .api('POST', `${BASE}/rowActions/rename`, { id: 1, steps })
      .then((response) => response.json())
  expect((await send()).dialog).toMatchObject({
    title: 'Rename Buyer 1',
    fields: [{ name: 'name', initial: 'Buyer 1' }, { options: { length: 3 } }],
  })
  expect([(await send({ name: '' })).errors, (await send({ name: 'taken' })).errors]).toEqual([
    [{ path: 'name', message: 'Required' }],
    [{ path: 'name', message: 'Taken' }],
  ])
  expect([
    await send({ name: 'Ann' }),
    await site.call('POST', `${BASE}/actions/clear`, {}),
    await rowsOf('SELECT name FROM sales'),
  ]).toMatchObject([
    { message: 'Renamed to Ann' },
    { dialog: { text: 'Sure?' } },
    [{ name: 'Ann' }],
  ])
  expect([
    await site.call('POST', `${BASE}/actions/clear`, { steps: [{}] }),
    await rowsOf('SELECT name FROM sales'),
  ]).toEqual([{}, []])
})

it('shows each caller what they may see, and runs what they may run', async () => {
  await fill(1)
  const { secret } = await site.call('POST', '/tokens', { name: 'reader', scope: 'read' })
  const callers = {
    stranger: browserOf(site),
    member: (await signUp(site, 'member')).call,
    reader: (method, path, body) =>
      browserOf(site)(method, path, body, { Authorization: `Bearer ${secret}` }),
    editor: (await signUp(site, 'editor')).call,
    admin: (await signUp(site, 'admin')).call,
  }
  const who = async (method, path) => {
    const allowed = []
    for (const [name, call] of Object.entries(callers))
      if (
        (
          await call(
            method,
            `/api/screens/sales/${path}`,
            method === 'POST' ? { id: 1 } : undefined,
          )
        ).ok
      )
        allowed.push(name)
    return allowed.join(' ')
  }
  const expected = {
    'GET open': 'reader editor admin',
    'GET all': 'editor admin',
    'GET all/csv': 'editor admin',
    'GET secrets': 'admin',
    'GET secrets/csv': 'admin',
    'POST open/actions/any': 'editor admin',
    'POST open/rowActions/rename': 'editor admin',
    'POST secrets/rowActions/rename': 'admin',
    'POST all/actions/clear': 'admin',
    'POST all/actions/escalate': 'admin',
    'POST all/actions/never': '',
  }
  for (const [request, callers] of Object.entries(expected))
    expect(await who(...request.split(' ')), request).toBe(callers)
  const offered = async (call) =>
    (await (await call('GET', `/api${BASE}`)).json()).actions.map(({ name }) => name)
  expect([await offered(callers.editor), await offered(callers.admin)]).toEqual([
    ['escalate'],
    ['clear', 'escalate'],
  ])
})

it('refuses an access that is none at start-up', () => {
  for (const wrong of [
    { access: 'Admin' },
    { access: 'open' },
    { actions: { a: { label: 'A', access: 'admins' } } },
  ])
    expect(() => moduleSite([{ name: 'sales', screens: [{ ...sales, ...wrong }] }])).toThrow(
      'has the access',
    )
})
