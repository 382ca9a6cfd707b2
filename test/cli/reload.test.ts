import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { editFile } from '../../src/cli/files.ts'
import { launchBrowser, openTab } from '../support/browser.ts'
import { copyProject, startDevServer } from '../support/dev-server.ts'

it('shows an edited block and stylesheet at once under npm start, or the error of a build or a start, and reloads pages but not the editor', async () => {
  const cwd = copyProject()
  onTestFinished(() => rmSync(cwd, { recursive: true }))
  mkdirSync(join(cwd, 'site/assets'))
  const stylesheet = join(cwd, 'site/assets/own.css')
  writeFileSync(stylesheet, '.edited { order: 1 }')
  editFile(join(cwd, 'site/layout.ts'), (code) =>
    code
      .replace('defineRegion,', 'asset, $&')
      .replace('/assets/site.css', "\u0024{asset('own.css')}"),
  )
  const [server, browser] = await Promise.all([startDevServer({ cwd }), launchBrowser()])
  onTestFinished(() => Promise.all([server.stop(), browser.close()]))
  const fetched = await server.fetch('/services/repairs/')
  expect(await fetched.text()).toMatch(/^(?!.*reload\.js).*\/assets\/hashed\/own-/s)
  const revalidate = () =>
    server.fetch('/services/repairs/', {
      headers: { 'If-None-Match': fetched.headers.get('ETag') },
    })
  expect((await revalidate()).status).toBe(304)

  const { tab } = await openTab(browser, server.origin)
  const editor = await tab.context().newPage()
  await Promise.all([tab.goto('/services/repairs/'), editor.goto('/admin/')])
  await editor.evaluate('window.isKept = true')

  writeFileSync(stylesheet, '@import "./<gone>.css";')
  await tab.getByText('Could not resolve "./<gone>.css"').waitFor()
  expect((await server.api('GET', '/pages/')).status).toBe(500)

  // Wrangler would end at an error that is thrown as the worker starts.
  editFile(join(cwd, 'site/templates/robots.ts'), (code) => code.replace("'robots'", "'<robots>'"))
  writeFileSync(stylesheet, '.edited { order: 2 }')
  await tab.getByText('"<robots>" cannot name a template').waitFor()

  editFile(join(cwd, 'site/templates/robots.ts'), (code) => code.replace("'<robots>'", "'robots'"))
  editFile(
    join(cwd, 'blocks/content/ruler.ts'),
    (code) => `${code.replace("tag('hr')", "tag('hr').addClass('edited')")}
    console.log('Runs in', new Error().stack.match(/[\\w-]+\\.js/)[0])`,
  )
  await tab.waitForFunction(() => {
    const ruler = document.querySelector('.edited')
    return ruler && getComputedStyle(ruler).order === '2'
  })
  expect(await (await revalidate()).text()).toContain('<hr class="edited">')
  await expect.poll(server.output).toContain('Runs in eager.js')
  expect(await editor.evaluate('window.isKept')).toBe(true)
})
