import { env } from 'cloudflare:workers'
import fc from 'fast-check'
import { defineBlock, selector } from 'flexedge'
import { expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { club, paragraph, startClub, TOOLS } from '../support/club.ts'
import { block, copiesInKv } from '../support/site.ts'

const STEPS = 45
const MARKER = /mark\d+z/g

/** The markers that nobody may see who is not signed in, worked out from the documents alone. */
function secretsIn(pages, code) {
  const guards = ({ access, template }) =>
    access.length > 0 || (template === 'lesson' && code.lesson !== 'open')
  return pages.flatMap(({ path, status, fields: { lead, note, content = [] } }) => {
    const isRestricted = pages.some((above) => path.startsWith(above.path) && guards(above))
    let owner = Number.POSITIVE_INFINITY
    const owned = content.filter(({ type, depth }) => {
      if (depth > owner) return true
      owner = type === 'gate' && code.gate !== 'open' ? depth : Number.POSITIVE_INFINITY
      return false
    })
    const secret =
      status === 'unpublished'
        ? [lead, note, content]
        : isRestricted
          ? [code.isLeadPublic ? '' : lead, note, content]
          : owned
    return JSON.stringify(secret).match(MARKER) ?? []
  })
}

async function simulate(seed) {
  const clock = skippingClock()
  const lots = fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 20_000 })
  let drawn = 0
  const chance = (odds) => lots[drawn++ % lots.length] / 10_000 < odds
  const pick = (list) => list[lots[drawn++ % lots.length] % list.length]

  let faults = 0
  const atTimes = (message) => {
    if (chance(faults)) throw new Error(message)
  }
  const kv = {
    get: (...args) => env.DOCUMENTS.get(...args),
    put: async (...args) =>
      atTimes('KV put() limit exceeded for the day.') ?? env.DOCUMENTS.put(...args),
    delete: async (name) => atTimes('KV DELETE failed: 500') ?? env.DOCUMENTS.delete(name),
  }
  function deploy(code) {
    const gate = defineBlock({
      name: 'gate',
      protected: code.gate === 'protected',
      load: () => atTimes('Billing is down'),
    })
    const site = startClub(
      {
        blocks: code.gate === 'gone' ? [] : [gate],
        lesson: { open: {}, restricted: { access: ['member'] }, gone: null }[code.lesson],
        isLeadPublic: code.isLeadPublic,
        paywall: ({ fields }) => `${fields.lead}${fields.note}${fields.content.render()}`,
      },
      { DOCUMENTS: kv },
    )
    site.d1.before = () => atTimes('D1_ERROR: D1 DB is overloaded')
    return site
  }

  let code = { gate: 'protected', lesson: 'restricted', isLeadPublic: true }
  await club([])
  let site = deploy(code)
  let old = site
  let markers = 0
  const marker = () => `mark${++markers}z`
  const exported = async () =>
    (await startClub().call('GET', '/export')).pages.filter(
      ({ path }) => !TOOLS.some((tool) => tool.path === path),
    )
  let pages = []
  const somePath = () => pick(pages)?.path ?? '/'
  const newPath = () => `${chance(0.7) ? somePath() : '/'}p${++markers}/`
  const document = () => ({
    template: chance(0.15) ? 'lesson' : 'page',
    title: 'Title',
    fields: {
      lead: marker(),
      note: marker(),
      see: somePath(),
      content: [0, 1, 2, 3].map((index) =>
        chance(0.3) && code.gate !== 'gone'
          ? block('gate', pick([0, 1]))
          : paragraph(marker(), index && pick([0, 1, 2])),
      ),
    },
  })
  const create = () =>
    site.api('PUT', `/pages${newPath()}`, { ...document(), access: chance(0.2) ? ['member'] : [] })
  const actions = [
    create,
    create,
    create,
    () => pages.length > 0 && pick([site, old]).api('PUT', `/pages${somePath()}`, document()),
    () =>
      pages.length > 0 &&
      site.api('PATCH', `/pages${somePath()}`, { access: pick([[], ['member'], ['gold']]) }),
    () =>
      pages.length > 0 &&
      site.api('PATCH', `/pages${somePath()}`, {
        status: pick(['published', 'hidden', 'unpublished']),
      }),
    () => site.api('POST', '/move', { from: somePath(), to: newPath() }),
    () => site.api('DELETE', `/pages${somePath()}?trash=true&recursive=true`),
    async () =>
      site.api(
        'POST',
        `/trash/${pick((await startClub().call('GET', '/trash')).trash)?.id}/restore`,
        { parent: somePath() },
      ),
    () => old.cron().catch(() => {}),
    async () => {
      // What has never been private is public once its plugin or template is gone, so only the private go.
      const next = (now, secret) =>
        pick(now === 'open' ? ['open', secret] : ['open', secret, 'gone'])
      faults = 0
      await site.cron()
      code = {
        gate: next(code.gate, 'protected'),
        lesson: next(code.lesson, 'restricted'),
        isLeadPublic: chance(0.5),
      }
      old = code.gate === 'gone' || code.lesson === 'gone' ? undefined : site
      site = deploy(code)
      old ??= site
    },
  ]

  const everPublic = new Set()
  const seen = { secrets: 0, public: 0, outages: 0 }
  const leaks = []
  const search = (where, text, secrets) => {
    for (const found of text.match(MARKER) ?? []) {
      if (secrets.includes(found)) leaks.push(`${found} in ${where}`)
      else seen.public++
    }
  }

  for (let step = 0; step < STEPS; step++) {
    faults = pick([0, 0, 0.3])
    await (step < 5 ? create : pick(actions))()
    await settle()
    clock.advance(1_000)
    pages = await exported()
    const secrets = secretsIn(pages, code)
    // An isolate with older code takes for public what that code does.
    const stillOpen =
      old === site
        ? secrets
        : secretsIn(pages, { gate: 'open', lesson: 'open', isLeadPublic: true })
    for (const each of JSON.stringify(pages).match(MARKER) ?? [])
      if (!stillOpen.includes(each)) everPublic.add(each)
    const neverPublic = secrets.filter((each) => !everPublic.has(each))
    seen.secrets += secrets.length

    for (const path of [
      somePath(),
      somePath(),
      '/list/?q=include=all',
      '/search/?q=mark',
      '/search/?q=title',
    ]) {
      const response = await site.fetch(path)
      // An outage serves copies, which may be behind.
      const isStale = response.headers.get('Cache-Status').includes('stale')
      search(path, await response.text(), isStale ? neverPublic : secrets)
      seen.outages += isStale
    }
    search('KV', await copiesInKv(), neverPublic)

    faults = 0
    const matches = await site.inside((_page, ctx) =>
      Promise.all([
        ctx.count(
          selector`lead|note|see.lead|see.note|parent.note|has_parent.lead=${secrets}, include=all`,
        ),
        ctx.search(pick(secrets) ?? '').then(({ total }) => total),
      ]),
    )
    if (String(matches) !== '0,0') leaks.push(`matches at step ${step}: ${matches}`)
    await settle()

    if (step % 15 === 14) {
      clock.advance(24 * 60 * 60_000)
      for (let minute = 0; minute < 3; minute++) await site.cron()
      search('KV at rest', await copiesInKv(), secrets)
    }
  }
  return { leaks, ...seen }
}

it.each([1, 2, 3, 4, 5])(
  'shows no secret to a stranger, whatever is written, moved, deployed or broken (seed %i)',
  async (seed) => {
    const { leaks, secrets, public: shown, outages } = await simulate(seed)
    expect(leaks).toEqual([])
    expect([secrets > 100, shown > 100, outages > 0]).toEqual([true, true, true])
  },
)
