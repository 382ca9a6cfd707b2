import { readdirSync, statSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import {
  ADDRESS,
  addWorker,
  CONFIG,
  deployableSite,
  SECRETS,
  setSetting,
  settingsOf,
  varsFile,
} from '../support/deployable-site.ts'

const STAGING = `
[env.staging]
d1_databases = [{ binding = "DB" }]
kv_namespaces = [{ binding = "DOCUMENTS" }]
`
const withRoute = (route) => `routes = [${route}]\n${CONFIG}`
const withDomain = (host) => withRoute(`{ pattern = "${host}", custom_domain = true }`)
const EARLIER_FILE = varsFile({ ...SECRETS, SITE_URL: ADDRESS })

const resourcesOf = ({ databases, namespaces, buckets }) =>
  [...databases, ...namespaces, ...buckets].map(({ name, title }) => name ?? title)
const savedFiles = ({ folder }) =>
  readdirSync(folder).filter((file) => /^\.(deploy|flexedge)/.test(file))
const tokensSent = ({ cloudflare }) =>
  cloudflare.visits.flatMap(({ authorization }) => authorization ?? [])

/** A site that was deployed from this folder before. */
async function deployedSite({ config, files } = {}) {
  const site = await deployableSite({ config, files })
  const owner = { WORKER: 'site', ACCOUNT: site.account.id, ENVIRONMENT: '' }
  site.write('.deploy.vars', EARLIER_FILE + varsFile(owner))
  return { ...site, worker: addWorker(site.account, 'site') }
}

it('makes a running site, and changes none of its secrets, variables and logs the next time', async () => {
  const site = await deployableSite({ accounts: ['one'] })
  const output = await site.deploy()
  const worker = site.account.workers.site
  const settings = settingsOf(worker)
  expect(await site.page(ADDRESS)).toBe('<p>Hello</p>')
  expect(Object.keys(settings).sort()).toEqual([...Object.keys(SECRETS), 'SITE_URL'].sort())
  expect(site.saved()).toMatchObject({ ...settings, SITE_URL: ADDRESS })
  expect(statSync(join(site.folder, '.deploy.vars')).mode & 0o077).toBe(0)
  expect(output).toContain('The database is made near this machine. --location')
  expect(output).not.toContain(settings.ADMIN_TOKEN)

  setSetting(worker, 'MAIL_FROM', 'a@example.test', 'plain_text')
  expect(await site.deploy()).not.toMatch(/Warning|SITE_URL|Loaded|database is made/)
  expect(settingsOf(worker)).toEqual({ ...settings, MAIL_FROM: 'a@example.test' })
  expect(worker).toMatchObject({ observability: { enabled: true }, hasPreviews: false })
  expect(savedFiles(site)).toEqual(['.deploy.vars'])
})

describe('the worker that is meant', () => {
  it.each([
    ['the name that Workers Builds sets', [], { WRANGLER_CI_OVERRIDE_NAME: 'live' }],
    ['--name with --env', ['--name', 'live', '-e=staging'], {}],
  ])('keeps its secrets with %s', async (_name, words, env) => {
    const site = await deployedSite({ config: CONFIG + STAGING })
    const live = addWorker(site.account, 'live', {
      ADMIN_TOKEN: 'own',
      WEBHOOK_SECRET: 'whsec_own',
    })
    const output = await site.deploy(words, { env })
    expect(settingsOf(live)).toEqual({
      ADMIN_TOKEN: 'own',
      WEBHOOK_SECRET: 'whsec_own',
      GITHUB_WEBHOOK_SECRET: site.saved('.deploy.vars.live').GITHUB_WEBHOOK_SECRET,
      SITE_URL: 'https://live.one.workers.dev',
    })
    expect(Object.keys(site.account.workers)).toEqual(['site', 'live'])
    expect([output, tokensSent(site)]).toEqual([
      expect.stringContaining('Without ADMIN_TOKEN in .deploy.vars.live'),
      [],
    ])

    site.write('.deploy.vars.live', 'ADMIN_TOKEN=own\n')
    if (words.length > 0) expect(await site.deploy(words)).toContain('Loaded site/content.json')
  })

  it('is that of the environment and the account that .env and wrangler.toml name', async () => {
    const [first, second] = ['1', '2'].map((digit) => digit.repeat(32))
    const site = await deployableSite({
      accounts: ['one', 'two'],
      config: `account_id = "${first}"\n${CONFIG}${STAGING}account_id = "${second}"\n`,
      files: { '.env': `CLOUDFLARE_ENV=staging\nCLOUDFLARE_ACCOUNT_ID=${first}\n` },
    })
    const worker = addWorker(site.cloudflare.accounts[1], 'site-staging')
    await site.deploy()
    expect([settingsOf(worker), site.account.workers]).toEqual([
      expect.objectContaining(SECRETS),
      {},
    ])
  })

  it.each([
    [['--', '--dry-run'], []],
    [['--dry-run', '--no-dry-run'], ['site']],
    [['--', '--env', 'staging'], ['site-staging']],
    [['--e', 'staging'], ['site-staging']],
  ])('is the same for the command and for wrangler with %j', async (words, deployed) => {
    const site = await deployedSite({ config: CONFIG + STAGING })
    const staging = addWorker(site.account, 'site-staging')
    const output = await site.deploy(words)
    expect([
      output.match(/(?<=^Uploaded )\S+/gm) ?? [],
      output.match(/(?<=Site +https:\/\/)[^.]+/g) ?? [],
    ]).toEqual([deployed, deployed])
    for (const worker of [site.worker, staging]) expect(settingsOf(worker)).toMatchObject(SECRETS)
  })

  it('is not deployed while its secrets cannot be listed', async () => {
    const site = await deployedSite()
    site.worker.bindings = undefined
    const { code, output } = await site.run(['deploy'])
    expect([code, output]).toEqual([
      1,
      expect.stringContaining("The worker's secrets could not be read"),
    ])
  })
})

describe('an environment', () => {
  it('gets secrets and a file of its own, which git ignores and other commands find', async () => {
    const site = await deployedSite({ config: CONFIG + STAGING })
    const production = site.read('.deploy.vars')
    await site.deploy(['--env', 'staging'])
    const settings = settingsOf(site.account.workers['site-staging'])
    expect(Object.values(settings).filter((value) => production.includes(value))).toEqual([])
    expect(site.saved('.deploy.vars.site-staging')).toMatchObject(settings)
    expect(site.read('.deploy.vars')).toBe(production)
    expect(site.read('.gitignore')).toBe('.dev.vars\n.deploy.vars\n.deploy.vars*\n')

    const checked = async (...words) => (await site.run(['check', ...words])).output
    expect(await checked('--env', 'staging')).toContain('Pages checked: 1.')
    expect(await checked('--url', settings.SITE_URL)).toContain('Pages checked: 1.')
    expect(await checked('--env=')).toContain('Pages checked: 0.')
    expect(await checked('--env', 'other')).toContain('"other" was not deployed from here')
    expect(await checked('--env=', '--url', ADDRESS)).toContain('not both')
  })

  it.each([[['--env', 'staging']], [['--name', 'preview']]])(
    "does not take the main worker's domain with %j",
    async (words) => {
      const site = await deployedSite({ config: withDomain('example.test') + STAGING })
      const { code, output } = await site.run(['deploy', ...words])
      expect([code, output, Object.keys(site.account.workers)]).toEqual([
        1,
        expect.stringContaining('would take example.test away from "site"'),
        ['site'],
      ])
    },
  )

  it.each([
    ['routes of its own', { more: 'routes = []\n' }],
    ['no main worker', { hasMain: false }],
    ['the domain already', { SITE_URL: 'https://example.test' }],
  ])('is deployed beside a domain where it has %s', async (_name, scene) => {
    const { more = '', hasMain = true, SITE_URL } = scene
    const site = await deployableSite({ config: withDomain('example.test') + STAGING + more })
    if (hasMain) addWorker(site.account, 'site')
    if (SITE_URL) site.write('.deploy.vars.site-staging', varsFile({ SITE_URL }))
    expect(await site.deploy(['--env', 'staging'])).toContain('Uploaded site-staging')
  })

  it('is refused without a database', async () => {
    const site = await deployableSite({ config: `${CONFIG}\n[env.staging]\n` })
    const { code, output } = await site.run(['deploy', '--env', 'staging'])
    expect([code, output]).toEqual([1, expect.stringContaining('Repeat them under [env.staging]')])
  })
})

describe('a first deploy', () => {
  it('creates nothing on an account without R2, and succeeds without the bucket', async () => {
    const site = await deployableSite()
    site.account.hasR2 = false
    const { code, output } = await site.run(['deploy', '--location', 'oc'])
    expect([code, output, resourcesOf(site.account)]).toEqual([
      1,
      expect.stringMatching(/R2 is not enabled.*take the binding MEDIA out of wrangler.toml/s),
      [],
    ])
    site.write('wrangler.toml', CONFIG.replace('[[r2_buckets]]\nbinding = "MEDIA"', ''))
    await site.deploy()
    expect(await site.page(ADDRESS)).toBe('<p>Hello</p>')
  })

  it('takes up the resources and the secrets that a failed one has left', async () => {
    const site = await deployableSite()
    site.account.refusesUploads = true
    expect((await site.run(['deploy'])).code).toBe(1)
    const [left, { ADMIN_TOKEN }] = [resourcesOf(site.account), site.saved()]
    expect(left).toEqual(['site-db', 'site-documents', 'site-media'])
    site.account.refusesUploads = false
    expect((await site.deploy()).match(/exists already/g)).toHaveLength(3)
    expect([resourcesOf(site.account), settingsOf(site.account.workers.site).ADMIN_TOKEN]).toEqual([
      left,
      ADMIN_TOKEN,
    ])
    expect([site.read('wrangler.toml'), savedFiles(site)]).toEqual([CONFIG, ['.deploy.vars']])
    expect(await site.page(ADDRESS)).toBe('<p>Hello</p>')
  })

  it('puts the database where --location says, and offers a placement hint', async () => {
    const config = CONFIG + STAGING
    const site = await deployableSite({ config })
    const words = ['--location', 'weur', '--env', 'staging']
    const [hint] = /\[placement\]\n.*/.exec(await site.deploy(words))
    const worker = site.account.workers['site-staging']
    expect(site.account.databases).toMatchObject([
      { uuid: worker.bindings.find(({ name }) => name === 'DB').id, primary_location_hint: 'weur' },
    ])
    site.write('wrangler.toml', config + hint)
    expect(await site.deploy(words)).toContain('--location does nothing: the database exists')
    expect(worker.placement).toEqual({ mode: 'targeted', region: 'aws:eu-central-1' })
  })

  it('from CI needs a token to be given, and neither saves nor prints it', async () => {
    const site = await deployableSite({ files: { '.env': 'ADMIN_TOKEN=for-local-runs' } })
    // Workers Builds and `wrangler secret put` both leave a worker without bindings.
    const worker = Object.assign(addWorker(site.account, 'site'), { bindings: [] })
    site.account.databases.push({ uuid: 'left', name: 'site-db' })
    const { code, output } = await site.run(['deploy'], { env: { CI: 'true' } })
    expect([code, output, worker.bindings]).toEqual([
      1,
      expect.stringContaining('made up in CI would be lost'),
      [],
    ])

    const log = await site.deploy([], { env: { CI: 'true', ADMIN_TOKEN: 'from-the-vault' } })
    expect(settingsOf(worker)).toEqual({ ADMIN_TOKEN: 'from-the-vault', SITE_URL: ADDRESS })
    expect(log).toMatch(/^(?!.*from-the-vault).*webhooks stay closed: WEBHOOK_SECRET/s)
    expect([savedFiles(site), await site.page(ADDRESS)]).toEqual([[], '<p>Hello</p>'])
  })

  it('takes the secrets of --secrets-file, and waits for the new token to arrive', async () => {
    const site = await deployableSite({ files: { 'own.env': 'ADMIN_TOKEN="my # token"\nOTHER=x' } })
    site.cloudflare.beforeVisit = ({ authorization }) =>
      authorization && tokensSent(site).length < 3 ? new Response('', { status: 401 }) : undefined
    await site.deploy(['--secretsFile', 'own.env'])
    const { OTHER, ...own } = settingsOf(site.account.workers.site)
    expect([OTHER, own.ADMIN_TOKEN]).toEqual(['x', 'my # token'])
    expect(site.saved()).toMatchObject(own)
  })
})

describe('SITE_URL', () => {
  it('follows a new domain, and the next one', async () => {
    const site = await deployedSite()
    for (const host of ['example.test', 'new.example.test']) {
      site.write('wrangler.toml', withDomain(host))
      expect(await site.deploy()).toContain(`and is now https://${host}.`)
      expect([settingsOf(site.worker).SITE_URL, site.saved().SITE_URL]).toEqual([
        `https://${host}`,
        `https://${host}`,
      ])
    }
  })

  it('stays, with a message, if it was set by hand', async () => {
    const site = await deployedSite({ config: withDomain('example.test') })
    setSetting(site.worker, 'SITE_URL', 'https://www.example.test')
    expect(await site.deploy()).toContain(
      'SITE_URL stays https://www.example.test, though this deploy went to https://example.test.',
    )
    expect([settingsOf(site.worker).SITE_URL, site.saved().SITE_URL]).toEqual([
      'https://www.example.test',
      'https://example.test',
    ])
  })

  it('is left to the dashboard where it is a variable there, and the deploy goes on', async () => {
    const site = await deployedSite({ config: withDomain('example.test') })
    setSetting(site.worker, 'SITE_URL', ADDRESS, 'plain_text')
    expect(await site.deploy()).toMatch(/Change it there to https:\/\/example.test.*Loaded/s)
  })

  it("is a zone route's host, where the content goes too", async () => {
    const config = withRoute('{ pattern = "example.test/*", zone_name = "example.test" }')
    const site = await deployableSite({ config })
    expect(await site.deploy()).toContain('Site     https://example.test/')
    expect(settingsOf(site.account.workers.site).SITE_URL).toBe('https://example.test')
    expect(await site.page('https://example.test')).toBe('<p>Hello</p>')
  })

  it('is asked for where no route names a host', async () => {
    const config = withRoute('"*.example.test/*"')
    const site = await deployableSite({ config })
    expect(await site.deploy()).toContain('Set its address as SITE_URL under [vars]')
    site.write('wrangler.toml', `${config}\n[vars]\nSITE_URL = "https://www.example.test"`)
    await site.deploy()
    expect(await site.page('https://www.example.test')).toBe('<p>Hello</p>')
  })
})

it('tries a token that was rotated once, and says where the new one goes', async () => {
  const site = await deployedSite()
  setSetting(site.worker, 'ADMIN_TOKEN', 'rotated')
  const { code, output } = await site.run(['deploy'])
  expect([code, output, tokensSent(site)]).toEqual([
    1,
    expect.stringContaining('set ADMIN_TOKEN in .deploy.vars to the new one'),
    ['Bearer live-token'],
  ])
  expect(settingsOf(site.worker).ADMIN_TOKEN).toBe('rotated')
})

it('gives up on an address at which another host answers, which never gets the token', async () => {
  const site = await deployedSite()
  site.cloudflare.beforeVisit = () => new Response('Sign in', { status: 401 })
  const { code, output } = await site.run(['deploy'])
  expect([code, output, tokensSent(site)]).toEqual([
    1,
    expect.stringMatching(/does not answer yet.*401.*DNS/s),
    [],
  ])
})

describe('the secrets of a running site', () => {
  it('stay in the file until those of --secrets-file have replaced them', async () => {
    const site = await deployedSite({ files: { 'own.env': 'ADMIN_TOKEN=new' } })
    const words = ['deploy', '--secrets-file', 'own.env']
    site.account.refusesUploads = true
    expect([(await site.run(words)).code, site.saved().ADMIN_TOKEN]).toEqual([1, 'live-token'])
    site.account.refusesUploads = false
    site.cloudflare.beforeVisit = () => new Response('', { status: 522 })
    expect([(await site.run(words)).code, site.saved().ADMIN_TOKEN]).toEqual([1, 'new'])
  })

  it('do not come back once they are deleted, nor replace a variable of their name', async () => {
    const site = await deployedSite()
    site.worker.bindings = site.worker.bindings.filter(({ name }) => name !== 'WEBHOOK_SECRET')
    setSetting(site.worker, 'GITHUB_WEBHOOK_SECRET', 'from the dashboard', 'plain_text')
    expect(await site.deploy()).toContain('lacked WEBHOOK_SECRET, and now has a new one')
    const { WEBHOOK_SECRET } = site.saved()
    expect(WEBHOOK_SECRET).not.toBe(SECRETS.WEBHOOK_SECRET)
    expect(settingsOf(site.worker)).toMatchObject({
      WEBHOOK_SECRET,
      GITHUB_WEBHOOK_SECRET: 'from the dashboard',
    })
  })

  it("are not looked for in a copy of their file, or in an editor's swap file", async () => {
    const site = await deployedSite({ config: withDomain('example.test') })
    site.write('.deploy.vars.bak', site.read('.deploy.vars'))
    // The copy is the newer one, whatever the clock's resolution.
    utimesSync(join(site.folder, '.deploy.vars'), 0, 0)
    site.write('.deploy.vars.swp', 'b0VIM 9.0\0\0\0\x10\0')
    expect(await site.deploy()).toContain('.deploy.vars.swp is passed over')
    expect([site.saved().SITE_URL, site.saved('.deploy.vars.bak').SITE_URL]).toEqual([
      'https://example.test',
      ADDRESS,
    ])
  })
})

it("fails when wrangler's question is answered with no", async () => {
  const site = await deployedSite({ config: `${CONFIG}\n[vars]\nSITE_URL = "${ADDRESS}"` })
  const { code, output } = await site.run(['deploy'], { typed: ['n'] })
  expect([code, output]).toEqual([1, expect.stringContaining('stopped before it had deployed')])
})

it('asks which of two accounts is meant, remembers it, and keeps their secrets apart', async () => {
  const site = await deployableSite({ accounts: ['one', 'two'] })
  const [one, two] = site.cloudflare.accounts
  const { code, output } = await site.run(['deploy'])
  expect([code, output]).toEqual([
    1,
    expect.stringMatching(/CLOUDFLARE_ACCOUNT_ID.*1{32} {2}one.*2{32} {2}two/s),
  ])

  await site.deploy([], { typed: ['3\n', '2\n'] })
  expect([Object.keys(one.workers), Object.keys(two.workers)]).toEqual([[], ['site']])
  expect(await site.deploy()).toContain('Site     https://site.two.workers.dev/')

  await site.deploy([], { env: { CLOUDFLARE_ACCOUNT_ID: one.id } })
  expect(site.saved()).toMatchObject(settingsOf(two.workers.site))
  expect(site.saved('.deploy.vars.site')).toMatchObject(settingsOf(one.workers.site))
  expect(site.saved('.deploy.vars.site').ADMIN_TOKEN).not.toBe(site.saved().ADMIN_TOKEN)
  expect((await site.run(['check', '--env='])).output).toContain('Several sites were deployed')
})

describe('a site from the earlier release', () => {
  const config = CONFIG.replace(/^(keep_vars|preview_urls|\[observability\]\nenabled) = .*\n/gm, '')

  it('keeps its file, its variables and its database, and is told which lines to add', async () => {
    const site = await deployableSite({ config, files: { '.deploy.vars': EARLIER_FILE } })
    const worker = addWorker(site.account, 'site')
    site.account.databases.push({ uuid: 'unused', name: 'site-db' })
    setSetting(worker, 'MAIL_FROM', 'a@example.test', 'plain_text')
    const before = worker.bindings
    const lines = (await site.deploy()).match(/^ {2}\S+ = .*/gm)
    expect(worker.bindings).toEqual(expect.arrayContaining(before))
    expect([savedFiles(site), site.saved()]).toEqual([
      ['.deploy.vars'],
      expect.objectContaining({ ...SECRETS, WORKER: 'site' }),
    ])

    site.write('wrangler.toml', `${lines.join('\n')}\n${config}`)
    expect(await site.deploy()).not.toMatch(/warning/i)
    expect(worker).toMatchObject({ observability: { enabled: true }, hasPreviews: false })
  })

  it('is not taken to be at the address in its file, which may be that of its staging copy', async () => {
    const site = await deployableSite({ config, files: { '.deploy.vars': EARLIER_FILE } })
    for (const words of [
      ['export', 'a.jsonl', '--env='],
      ['check', '--live'],
    ]) {
      const { code, output } = await site.run(words)
      expect([code, output]).toEqual([2, expect.stringContaining('which site is the main one')])
    }
  })

  it.each([
    ['a new worker in another account', EARLIER_FILE.replace('.one.', '.other.'), false],
    ['a worker that exists in another account', EARLIER_FILE.replace('.one.', '.other.'), true],
    ['a new worker beside an environment', varsFile(SECRETS), false, STAGING],
  ])('does not give its secrets to %s', async (_name, file, exists, more = '') => {
    const site = await deployableSite({ config: config + more, files: { '.deploy.vars': file } })
    if (exists) addWorker(site.account, 'site', { ADMIN_TOKEN: 'own' })
    await site.deploy()
    expect(JSON.stringify([settingsOf(site.account.workers.site), tokensSent(site)])).not.toMatch(
      /live/,
    )
    expect(site.read('.deploy.vars')).toBe(file)
  })
})

it.each([
  [['--location', 'mars'], 'expected one of wnam, enam'],
  [['--name', '--env', 'staging'], '--name needs a value'],
  [['--dry-run=1'], 'expected --dry-run alone'],
  [['--dispatch-namespace', 'x'], 'has no cron'],
])('refuses %j', async (words, message) => {
  const { code, output } = await (await deployableSite()).run(['deploy', ...words])
  expect([code, output]).toEqual([2, expect.stringContaining(message)])
})

it('saves and creates nothing in a dry run', async () => {
  const site = await deployableSite()
  expect(await site.deploy(['--dry-run', '--location=weur'])).toMatch(
    /env\.ADMIN_TOKEN.*exiting now/s,
  )
  expect([savedFiles(site), resourcesOf(site.account), site.account.workers]).toEqual([[], [], {}])
})
