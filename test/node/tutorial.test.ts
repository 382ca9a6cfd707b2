import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { compiled } from '../support/cli.ts'
import { blocksOf, filesOf } from '../support/docs.ts'
import { bundle, startWorker } from '../support/runtime.ts'

it('compiles the code of "Write a plugin", and gets the markup that it promises', async () => {
  const site = await startWorker(bundle(join(compiled(filesOf('write-a-plugin')), 'index.ts')))
  onTestFinished(site.stop)

  expect((await site.api('PUT', '/pages/', blocksOf('write-a-plugin', 'json')[0])).status).toBe(201)
  expect(await site.text('/')).toContain(
    blocksOf('write-a-plugin', 'html')[0].replace(/\n\s*/g, ''),
  )
})

it('runs the guestbook of "Write a module", which has under 60 lines', async () => {
  const files = filesOf('write-a-module')
  expect(files['guestbook.ts'].trim().split('\n').length).toBeLessThan(60)
  const chat = []
  const site = await startWorker(bundle(join(compiled(files), 'index.ts')), {
    bindings: { CHAT_URL: 'http://127.0.0.1:9/' },
    outboundService: async (request) => new Response(String(chat.push(await request.json()))),
  })
  onTestFinished(site.stop)
  const json = async (...call) => (await site.api(...call)).json()
  const sign = (values) =>
    fetch(`${site.origin}/guestbook/sign`, { method: 'POST', body: new URLSearchParams(values) })
  await site.api('POST', '/import', {
    pages: ['/', '/guestbook/'].map((path) => ({ path, template: 'book', title: 'Guests' })),
  })

  expect(await site.text('/guestbook/')).toContain('<form')
  expect(await (await sign({ name: 'Zoë', message: '<b>Hello' })).text()).toContain(
    '<b>Zoë</b>: &lt;b&gt;Hello',
  )
  expect((await sign({ name: ' ', message: 'x' })).status).toBe(422)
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

it('compiles the samples of "Modules" and "Pages from code"', () => {
  const [grants, impact, ...others] = blocksOf('modules', 'ts')
  const preamble = `
    import { inArray, createWorker, defineTemplate, field, getContext, selector, sql } from 'flexedge'
    import { action, defineModule, screen } from 'flexedge/module'
    import { Hono } from 'hono'
    const product = defineTemplate({ name: 'product', fields: { sale_price: field.number(), sale_ends: field.datetime() } })
    const templates = [product]\n`
  const samples = [
    `defineModule({ name: 'courses', ${grants}, ${impact} })`,
    ...others,
    ...blocksOf('pages-from-code', 'ts'),
  ]
  expect(samples.length).toBeGreaterThan(5)
  const fileOf = (code, index) => {
    const name = /^\/\/ (\S+\.ts)\n/.exec(code)?.[1]
    return name ? [name, code] : [`${index}.ts`, preamble + code]
  }
  compiled(Object.fromEntries(samples.map(fileOf)))
})
