import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { copyProject, startDevServer } from '../support/dev-server.ts'

it('shows an edited plugin at once under npm start, from chunks, and no longer answers 304', async () => {
  const cwd = copyProject()
  onTestFinished(() => rmSync(cwd, { recursive: true }))
  const server = await startDevServer({ cwd })
  onTestFinished(server.stop)
  const etag = (await server.fetch('/services/repairs/')).headers.get('ETag')
  const revalidate = () =>
    server.fetch('/services/repairs/', { headers: { 'If-None-Match': etag } })
  expect((await revalidate()).status).toBe(304)

  const plugin = join(cwd, 'blocks/content/ruler.ts')
  writeFileSync(
    plugin,
    `${readFileSync(plugin, 'utf8').replace("tag('hr')", "tag('hr').addClass('edited')")}
    console.log('Runs in', new Error().stack.match(/[\\w-]+\\.js/)[0])`,
  )
  await expect
    .poll(async () => (await revalidate()).text(), { timeout: 60_000, interval: 250 })
    .toContain('<hr class="edited">')
  await expect.poll(server.output).toContain('Runs in eager.js')
})
