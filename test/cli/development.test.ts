import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { cli } from '../support/cli.ts'
import { copyProject, startDevServer } from '../support/dev-server.ts'

it("shows a 500's cause and place, prints warnings, and prints mail under npm start", async () => {
  const cwd = copyProject()
  onTestFinished(() => rmSync(cwd, { recursive: true }))
  const edit = (file, from, to) =>
    writeFileSync(join(cwd, file), readFileSync(join(cwd, file), 'utf8').replace(from, to))
  edit(
    'site/templates/robots.ts',
    'ctx.setContentType(',
    'ctx.page.parent.parent.title; ctx.setContentType(',
  )
  edit('site/templates/product.ts', 'fields.content.render()', 'fields.content')
  edit('site/templates/search.ts', 'paginated:', 'paginted:')
  const line = readFileSync(join(cwd, 'site/templates/robots.ts'), 'utf8')
    .split('parent.parent')[0]
    .split('\n').length
  const server = await startDevServer({ cwd })
  onTestFinished(server.stop)

  for (const Accept of ['text/html', '*/*']) {
    const response = await server.fetch('/robots.txt', {
      headers: { Accept, 'User-Agent': 'Mozilla' },
    })
    expect([response.status, await response.text()]).toEqual([
      500,
      expect.stringMatching(
        new RegExp(
          `Cannot read properties of null.*site/templates/robots.ts[^<]*(<[^>]*>[^<]*){0,6}${line}`,
          's',
        ),
      ),
    ])
  }
  await server.fetch('/catalogue/wall-light/')
  await server.api('POST', '/users', { email: 'new@example.com', roles: ['editor'] })
  await expect
    .poll(server.output, { timeout: 30_000 })
    .toMatch(/"paginted".*without \.render\(\).*To: new@example.com/s)
  expect(server.output()).not.toContain('To: admin@localhost')

  const { out } = await cli('check', '--url', server.origin, '--token', server.secrets.ADMIN_TOKEN)
  expect(out).toMatch(
    /Warning: .*"paginted".*Warning: .*"product".*\.render\(\).*"robots" fails.*Problems: 1/s,
  )
})
