import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { emptySite, folderWith } from '../support/cli.ts'
import { blocksOf } from '../support/docs.ts'
import { bundle, TOKEN } from '../support/runtime.ts'

const WEBHOOK_SECRET = `whsec_${Buffer.from('a secret for this test').toString('base64')}`

async function guideSite() {
  const folder = folderWith({ 'index.ts': blocksOf('guides/http-api', 'ts')[0] }, 'dist')
  const site = await emptySite(bundle(join(folder, 'index.ts')), { bindings: { WEBHOOK_SECRET } })
  await site.api('PUT', '/pages/', { template: 'page', title: 'Home' })
  return site
}

it('lets only the named origin call the API, with the CORS sample', async () => {
  const site = await guideSite()
  const allowed = async (Origin, method, headers) => {
    const response = await fetch(`${site.origin}/api/pages/`, {
      method,
      headers: { Origin, ...headers },
    })
    return [
      response.status,
      response.headers.get('Access-Control-Allow-Origin'),
      response.headers.get('Cache-Control'),
    ]
  }
  const [tools, token] = ['https://tools.example.com', { Authorization: `Bearer ${TOKEN}` }]
  expect([
    await allowed(tools, 'OPTIONS', { 'Access-Control-Request-Method': 'PUT' }),
    await allowed(tools, 'GET', token),
    await allowed('https://other.example', 'GET', token),
  ]).toEqual([
    [204, tools, 'no-store'],
    [200, tools, 'no-store'],
    [200, null, 'no-store'],
  ])
})

it("accepts the purge that the webhook guide's script signs", async () => {
  const site = await guideSite()
  const script = blocksOf('guides/webhooks', 'js')[0].replace(
    'await fetch',
    'const { status } = $&',
  )
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '--eval', `${script}\nconsole.log(String(status))`],
    { env: { SITE_URL: site.origin, WEBHOOK_SECRET } },
  )
  expect(stdout.trim()).toBe('202')
})
