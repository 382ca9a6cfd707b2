import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import Stripe from 'stripe'
import { expect, it, onTestFinished } from 'vitest'
import { folderWith } from '../support/cli.ts'
import { withCloudflare } from '../support/deployable-site.ts'
import { startDevServer } from '../support/dev-server.ts'
import { pack, run } from '../support/newcomer.ts'
import { WORDPRESS } from '../support/wordpress.ts'

const SOURCES = {
  'a tarball': (folder) => pack('.', folder),
  // It takes the last commit, not the working tree.
  'a git URL': () => `git+${pathToFileURL('.')}`,
}

/** The site as it is, with its build and its static files, on a model of Cloudflare. */
async function expectToDeploy(cwd) {
  const site = await withCloudflare(cwd, join(cwd, 'node_modules/flexedge/dist/cli/main.js'), [
    'one',
  ])
  expect(await site.deploy()).toContain('Site     https://my-site.one.workers.dev/')
  expect(await site.page('https://my-site.one.workers.dev')).toContain('A block of your own')
  const edge = site.cloudflare.edgeOf(site.account.workers['my-site'])
  site.cloudflare.beforeVisit = async ({ url }) =>
    void (url.endsWith('/cron') && (await edge.cron()))
  const { code, output } = await site.run(['check', '--live'])
  expect([code, output.match(/^passed/gm)?.length], output).toEqual([0, 4])
}

/** Follows docs/stripe.md, and has the optional package check a signature. */
async function expectToTakeStripe(cwd) {
  const index = join(cwd, 'site/index.ts')
  writeFileSync(
    index,
    `import { members } from 'flexedge/modules/members'\nimport { stripe } from 'flexedge/modules/stripe'\n${readFileSync(index, 'utf8').replace('mail(), ', 'mail(), members(), stripe(), ')}`,
  )
  expect(() => run(cwd, 'npm', 'run', 'deploy', '--', '--dry-run')).toThrow(
    'Could not resolve "stripe"',
  )
  run(cwd, 'npm', 'install', 'stripe@23')
  run(cwd, 'npm', 'run', 'typecheck')
  const secret = 'whsec_invented'
  appendFileSync(
    join(cwd, '.dev.vars'),
    `STRIPE_SECRET_KEY=sk_test_invented\nSTRIPE_WEBHOOK_SECRET=${secret}\nSTRIPE_API_URL=http://127.0.0.1:9\n`,
  )
  const server = await startDevServer({ cwd })
  onTestFinished(server.stop)
  const payload = JSON.stringify({ type: 'product.created', data: { object: { id: 'prod_1' } } })
  const send = async (signature) => {
    const init = { method: 'POST', body: payload, headers: { 'Stripe-Signature': signature } }
    return (await server.fetch('/webhooks/stripe', init)).status
  }
  expect([
    await send(Stripe.webhooks.generateTestHeaderString({ payload, secret })),
    await send('t=1,v1=0'),
    (await server.fetch('/')).status,
  ]).toEqual([200, 400, 200])
}

it.each(Object.keys(SOURCES))(
  'makes a working site when it is installed from %s, without the optional package and with it',
  { timeout: 600_000 },
  async (source) => {
    const folder = folderWith({ 'package.json': '{}' })
    run(folder, 'npm', 'install', SOURCES[source](folder))
    run(folder, 'npx', 'flexedge', 'init', 'My Site', '--starter', 'minimal')
    const cwd = join(folder, 'My Site')
    expect(JSON.parse(readFileSync(join(cwd, 'package.json'))).dependencies.flexedge).toMatch(
      source === 'a tarball' ? /^file:flexedge-[\d.]+\.tgz$/ : /^git\+file:/,
    )
    expect(readFileSync(join(cwd, 'package-lock.json'), 'utf8')).not.toContain(
      source === 'a tarball' ? 'file:..' : folder,
    )
    expect(existsSync(join(cwd, 'node_modules/stripe'))).toBe(false)
    run(cwd, 'npm', 'run', 'typecheck')
    const unitTest = `
      import { ruler } from 'flexedge/uikit'
      import { renderBlocks } from 'flexedge/testing'
      console.log(await renderBlocks([{ type: ruler }]))`
    expect(run(cwd, 'npx', 'node', '--input-type=module', '--eval', unitTest)).toContain('<hr>')

    const server = await startDevServer({ cwd })
    onTestFinished(server.stop)
    const text = async (path) => (await server.fetch(path)).text()
    expect(await text('/')).toContain('A block of your own')
    expect(await text('/sitemap.xml')).toContain(`<loc>${server.origin}/about/</loc>`)
    expect(await text('/blog/feed.xml')).toContain('This is the first post.')
    expect(await text('/contact/')).toContain('<form')
    expect(await text('/admin/')).toContain('/admin/main.js')
    const [chunk] = /chunk-\w+\.js/.exec(await text('/admin/main.js'))
    expect(await text(`/admin/${chunk}`)).toContain('Add a block')
    expect(run(cwd, 'npx', 'flexedge', 'check', '--url', server.origin)).toContain('Problems: 0')

    expect(run(cwd, 'npm', 'run', 'deploy', '--', '--dry-run')).toMatch(
      /env\.DB.*env\.ADMIN_TOKEN.*--dry-run: exiting now/s,
    )
    expect(existsSync(join(cwd, '.deploy.vars'))).toBe(false)
    await expectToDeploy(cwd)
    await expectToTakeStripe(cwd)
  },
)

it('makes a running site of a source from a tarball, or else leaves no site behind', {
  timeout: 600_000,
}, async () => {
  const folder = folderWith({ 'package.json': '{}', 'days.csv': 'name,day\nFair,03/04/2026\n' })
  run(folder, 'npm', 'install', SOURCES['a tarball'](folder))
  const init = (source) => run(folder, 'npx', 'flexedge', 'init', 'site', '--content', source)
  expect(() => init('days.csv')).toThrow('--dates dmy')
  init(resolve(WORDPRESS))
  const cwd = join(folder, 'site')
  run(cwd, 'npm', 'run', 'typecheck')
  const server = await startDevServer({ cwd })
  onTestFinished(server.stop)
  expect(server.output()).toMatch(/Not published.*Pages: \d+ created/s)
  expect(await (await server.fetch('/2023/05/harbour-walk/')).text()).toMatch(
    /<title>A Walk Round the Harbour · Tide &amp; Thimble.*By boat.*<img/s,
  )
  expect(await (await server.fetch('/sitemap.xml')).text()).toMatch(
    /^(?!.*mushrooms).*\/blog\/harbour-walk\//s,
  )
})
