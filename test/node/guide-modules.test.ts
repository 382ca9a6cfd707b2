import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { folderWith } from '../support/cli.ts'
import { blocksOf } from '../support/docs.ts'
import { bundle, startWorker } from '../support/runtime.ts'

const blocks = blocksOf('guides/modules', 'ts')
const nameOf = (code) => /^\/\/ (\S+)/.exec(code)[1]

/** The files of a reader who has followed the guide up to the first sample of this one. */
function filesBefore(name) {
  const end = name && blocks.findIndex((code) => nameOf(code) === `site/guestbook/${name}`)
  return Object.fromEntries(blocks.slice(0, end).map((code) => [nameOf(code), code]))
}

async function start(files, options) {
  const index = `
    import { createWorker } from 'flexedge'
    import { book } from './site/book.ts'
    import { guestbook } from './site/guestbook/index.ts'
    export default createWorker({ templates: [book], modules: [guestbook] })`
  const folder = folderWith({ ...files, 'index.ts': index }, 'dist')
  const site = await startWorker(bundle(join(folder, 'index.ts')), options)
  onTestFinished(site.stop)
  await site.api('POST', '/import', {
    pages: ['/', '/guestbook/'].map((path) => ({ path, template: 'book', title: 'Guests' })),
  })
  const sign = (values) =>
    fetch(`${site.origin}/guestbook/sign`, { method: 'POST', body: new URLSearchParams(values) })
  return { site, sign }
}

async function expectSigningToWork({ site, sign }) {
  expect(await site.text('/guestbook/')).toContain('<form')
  expect(await (await sign({ name: 'Zoë', message: '<b>Hello' })).text()).toContain(
    '<b>Zoë</b>: &lt;b&gt;Hello',
  )
  expect((await sign({ name: ' ', message: 'x' })).status).toBe(422)
}

it('runs the guestbook of "Write a module" after its first steps', async () =>
  expectSigningToWork(await start(filesBefore('entries.ts'))))

it('keeps that guestbook, with its table, route, queue and screen, under 60 lines', () => {
  const lines = Object.entries(filesBefore('cron.ts'))
    .filter(([name]) => name.startsWith('site/guestbook/'))
    .flatMap(([, code]) => code.trim().split('\n').slice(1))
  // Counted as one file, with one line for its name.
  expect(1 + lines.length).toBeLessThan(60)
})

it.each([
  ['at start-up', filesBefore('cron.ts')],
  ['on first use', filesBefore()],
])('runs the whole guestbook, loaded %s', async (_how, files) => {
  const chat = []
  const { site, sign } = await start(files, {
    bindings: { CHAT_URL: 'http://127.0.0.1:9/' },
    outboundService: async (request) => new Response(String(chat.push(await request.json()))),
  })
  const json = async (...call) => (await site.api(...call)).json()

  await expectSigningToWork({ site, sign })
  await expect
    .poll(() => chat, { timeout: 30_000 })
    .toEqual([{ text: 'Zoë has signed the guestbook' }])

  const screen = '/screens/guestbook/entries'
  expect([(await json('GET', screen)).rows, (await json('GET', '/status')).modules]).toMatchObject([
    [{ id: 1, name: 'Zoë' }],
    [{ problems: [] }],
  ])
  await json('POST', `${screen}/rowActions/delete`, { id: 1, steps: [{}] })
  expect(await site.text('/guestbook/')).not.toContain('Zoë')
})

it('imports a folder with the example of "Import tools"', async () => {
  const index = `
    import { createWorker, defineTemplate, field } from 'flexedge'
    import { defineModule, route } from 'flexedge/module'
    import { importFolder } from './import-folder.ts'
    const texts = { 'index.md': '# Docs\\n[Begin](intro.md)', 'intro.md': '---\\nslug: start\\n---\\nHi' }
    const files = new Map(Object.entries(texts).map(([name, text]) => [name, new TextEncoder().encode(text)]))
    const handle = (ctx) => importFolder(ctx, files)
    const routes = () => [route({ method: 'POST', path: '/api/docs', access: 'write', summary: '', handle })]
    const page = defineTemplate({ name: 'page', fields: { body: field.richText() }, render: ({ fields }) => fields.body })
    export default createWorker({ templates: [page], modules: [defineModule({ name: 'docs', routes })] })`
  const [sample] = blocksOf('reference/import-tools', 'ts')
  const folder = folderWith({ 'import-folder.ts': sample, 'index.ts': index }, 'dist')
  const site = await startWorker(bundle(join(folder, 'index.ts')))
  onTestFinished(site.stop)
  await site.api('PUT', '/pages/', { template: 'page', title: 'Home' })

  expect(await (await site.api('POST', '/docs')).json()).toMatchObject([
    { path: '/docs/' },
    { path: '/docs/start/' },
  ])
  expect(await site.text('/docs/')).toContain('href="/docs/start/"')
})
