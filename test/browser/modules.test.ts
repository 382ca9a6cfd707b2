import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { afterAll, expect, it } from 'vitest'
import { axeFindings } from '../support/browser.ts'
import { eventually, useEditor } from '../support/editor.ts'
import { startExample } from '../support/example-server.ts'
import { standInGitHub } from '../support/github.ts'

const WORKER = `
  import { createWorker, field, HttpError, sql } from 'flexedge'
  import { action, defineModule, screen } from 'flexedge/module'
  import { site } from './site/site.ts'

  const guests = screen({
    name: 'all',
    title: 'Guests',
    columns: { name: 'Name', seats: { label: 'Seats', type: 'number' }, at: { label: 'Date', type: 'date' } },
    filters: { name: field.text('Find a name') },
    rows: ({ filters }) => sql\`SELECT * FROM guests WHERE instr(name, \${filters.name})\`,
    summary: async ({ db }) => (await db.read(sql\`SELECT sum(seats) AS "All seats" FROM guests\`))[0],
    actions: {
      add: action({
        label: 'Add a guest',
        fields: { name: field.text({ required: true }), seats: field.number({ default: 2 }) },
        async run({ db, values: { name, seats } }) {
          if (seats > 9) throw new HttpError(422, 'Too many', [{ path: 'seats', message: 'Nine at most' }])
          await db.write([sql\`INSERT INTO guests VALUES (NULL, \${name}, \${seats}, '2026-01-31 09:30:00')\`])
          return 'Added'
        },
      }),
    },
    rowActions: {
      delete: { label: 'Delete', confirm: 'For good?', run: ({ db, id }) => db.write([sql\`DELETE FROM guests WHERE id = \${id}\`]) },
    },
  })
  const migrations = [[
    'CREATE TABLE guests (id INTEGER PRIMARY KEY, name TEXT, seats INTEGER, at ANY)',
    "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 120) INSERT INTO guests SELECT i, 'Guest ' || i, 10, NULL FROM n",
  ]]
  const screens = [guests, { ...guests, name: 'secret', title: 'For admins', access: 'admin' }]
  const module = defineModule({ name: 'guests', migrations, screens, status: () => ['No hall is booked'] })
  export default createWorker({ ...site, modules: [...site.modules, module] })`

const github = standInGitHub()
const api = createServer(async ({ url, headers }, response) => {
  const answer = await github.fetch(new Request(`http://127.0.0.1${url}`, { headers }))
  response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(await answer.bytes())
})
afterAll(() => {
  api.close()
})
const site = useEditor(async () => {
  await once(api.listen(0, '127.0.0.1'), 'listening')
  const GITHUB_API_URL = `http://127.0.0.1:${api.address().port}`
  return startExample({ source: WORKER, vars: { GITHUB_API_URL } })
})
const summaryOf = (tab) => tab.locator('.summary').innerText()

it("lets an editor page through a module's table, filter, export, add and delete", async () => {
  const { tab, button, dialog, field, command, errors } = await site.open('', 'editor', {
    timezoneId: 'Europe/Berlin',
    locale: 'en-GB',
  })
  const names = () => tab.locator('tbody td:first-child').allInnerTexts()
  await tab.getByRole('link', { name: 'Guests' }).click()
  await button('Next').click()
  await eventually(async () => (await names()).length).toBe(20)
  expect([
    await summaryOf(tab),
    await tab.getByRole('link', { name: 'For admins' }).count(),
  ]).toEqual(['All seats\n1,200', 0])

  await field('Find a name').fill('<b>')
  await tab.getByText('No row matches the filters.').waitFor()
  await button('Add a guest').click()
  await field('Name').fill('<b>=Zoë')
  await field('Seats').fill('10')
  await button('Add a guest', dialog).click()
  await dialog.getByText('Nine at most').waitFor()
  expect(await axeFindings(tab)).toEqual([])
  await field('Seats').fill('3')
  await button('Add a guest', dialog).click()
  await eventually(() => tab.locator('tbody td').allInnerTexts()).toEqual([
    '<b>=Zoë',
    '3',
    '31 Jan 2026, 10:30',
    '',
  ])
  expect(await axeFindings(tab)).toEqual([])

  const [download] = await Promise.all([
    tab.waitForEvent('download'),
    tab.getByRole('link', { name: 'Export as CSV' }).click(),
  ])
  expect(readFileSync(await download.path(), 'utf8')).toBe(
    '\ufeffName,Seats,Date\r\n<b>=Zoë,3,2026-01-31 09:30:00\r\n',
  )

  await command('Delete', button('Actions for <b>=Zoë'))
  await dialog.getByRole('heading', { name: 'Delete: <b>=Zoë' }).waitFor()
  await button('Delete', dialog).click()
  await eventually(names).toEqual([])
  await tab.getByRole('link', { name: 'Status' }).click()
  await tab.getByText('No hall is booked').waitFor()
  expect(errors).toEqual([expect.stringContaining('422')])
})

it('lets an admin link a repository in two steps, see its problems and its pages, and unlink it', async () => {
  await github.push({ 'index.md': '# Handbook', 'bad.md': '---\ntitle: [\n---\n' })
  const { tab, button, dialog, field } = await site.open('screens/sync/github', 'admin')
  await button('Link a repository…').click()
  await field('Repository').fill('acme')
  await button('Next', dialog).click()
  await dialog.getByText('Expected "owner/name"').waitFor()
  await field('Repository').fill('acme/docs')
  await button('Next', dialog).click()
  await field('Destination path').fill('/no/where/')
  await button('Link and sync').click()
  await dialog.getByText('The parent page /no/ does not exist').waitFor()
  await field('Destination path').fill('/handbook/')
  await button('Link and sync').click()

  await eventually(() => summaryOf(tab)).toMatch(
    /acme\/docs\nFolder\nmain:\/ → \/handbook\/\nPages\n1\nState\nSynced, but/,
  )
  await tab.getByRole('cell', { name: /bad front matter/ }).waitFor()
  await tab.getByRole('treeitem', { name: 'Handbook' }).waitFor()
  expect(await axeFindings(tab)).toEqual([])
  await button('Unlink').click()
  await eventually(() => summaryOf(tab)).toContain('No repository is linked')
})
