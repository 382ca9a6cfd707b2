import { sign as signForGithub } from '@octokit/webhooks-methods'
import { Webhook } from 'standardwebhooks'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { behindCdn } from '../support/model-cdn.ts'
import { coldExample, dump, exampleSite } from '../support/site.ts'

const [OLD, NEW, WRONG] = ['old', 'new', 'wrong'].map(
  (word) => `whsec_${btoa(word.padEnd(24, '.'))}`,
)
const GITHUB = "It's a Secret to Everybody"
const settings = {
  WEBHOOK_SECRET: `${NEW} ${OLD}`,
  GITHUB_WEBHOOK_SECRET: `the next one\n${GITHUB}`,
}
const PAGES = ['/', '/about/', '/about/workshop/', '/über-uns/'].map(encodeURI)

let site
let cdn
let purged
beforeEach(async () => {
  skippingClock()
  site = await exampleSite(settings)
  const front = behindCdn(site)
  cdn = front.cdn
  for (const path of PAGES) await front.visit(path)
  purged = async () => {
    await settle()
    const missed = []
    for (const path of PAGES) if ((await site.cacheStatus(path)) !== 'hit') missed.push(path)
    expect(PAGES.filter((path) => !cdn.entries.has(path))).toEqual(missed)
    return missed
  }
})

describe('/webhooks/purge', () => {
  function delivery(payload, { secret = NEW, id = 'msg_1', age = 0 } = {}) {
    const body = JSON.stringify(payload, null, 1)
    const at = new Date(Date.now() - age * 1000)
    const signature = `v1,bm90IGl0 ${new Webhook(secret).sign(id, at, body)}`
    return {
      method: 'POST',
      body,
      headers: {
        'webhook-id': id,
        'webhook-timestamp': String(Math.floor(at / 1000)),
        'webhook-signature': signature,
      },
    }
  }
  const send = async (init, to = site) => (await to.fetch('/webhooks/purge', init)).status

  it.each([
    [{ paths: ['/About', '/über-uns/'] }, ['/about/', '/%C3%BCber-uns/']],
    [{ prefixes: ['/about'] }, ['/about/', '/about/workshop/']],
    [{ prefixes: ['/Über'] }, ['/%C3%BCber-uns/']],
    [{ tags: ['FX:AT:/'] }, ['/']],
    [{ everything: true }, PAGES],
  ])('purges %j from memory and from the CDN', async (payload, expected) => {
    expect([await send(delivery(payload)), await purged()]).toEqual([202, expected])
  })

  it("accepts the previous secret, and the scheme's published example", async () => {
    expect(await send(delivery({ everything: true }, { secret: OLD, age: 299 }))).toBe(202)
    await settle()
    vi.mocked(Date.now).mockReturnValue(1614265330_000)
    const headers = {
      'webhook-id': 'msg_p5jXN8AQM9LWM0D4loKWxJek',
      'webhook-timestamp': '1614265330',
      'webhook-signature': 'v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=',
    }
    const other = coldExample({ WEBHOOK_SECRET: 'whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw' })
    // Past the signature, it is refused for its content.
    expect(await send({ method: 'POST', headers, body: '{"test": 2432232314}' }, other)).toBe(422)
  })

  it('refuses wrong, missing, old and altered signatures, and records nothing', async () => {
    const before = await dump()
    const good = delivery({ everything: true })
    for (const init of [
      delivery({ everything: true }, { secret: WRONG }),
      delivery({ everything: true }, { age: 301 }),
      delivery({ everything: true }, { age: -302 }),
      { ...good, headers: {} },
      { ...good, body: `${good.body} ` },
      { ...good, headers: { ...good.headers, 'webhook-id': 'msg_2' } },
    ]) {
      expect(await send(init)).toBe(401)
    }
    expect(await dump()).toEqual(before)
  })

  it.each([
    {},
    { path: ['/'] },
    { paths: ['https://site.test/'] },
    { prefixes: ['/a?b'] },
    { tags: [''] },
  ])('refuses the body %j', async (payload) => {
    expect(await send(delivery(payload))).toBe(422)
  })

  it('acknowledges a repeated delivery and does nothing', async () => {
    const init = delivery({ everything: true })
    await send(init)
    await purged()
    expect([
      await send(init),
      await send(init, coldExample(settings)),
      await site.cacheStatus('/'),
    ]).toEqual([200, 200, 'hit'])
    await settle()
    expect(cdn.calls).toHaveLength(1)
  })

  it('answers 503 when it cannot record the purge, and takes the redelivery', async () => {
    const init = delivery({ paths: ['/'] })
    site.d1.before = () => Promise.reject(new Error('D1 is down'))
    expect(await send(init)).toBe(503)
    await settle()
    site.d1.before = undefined
    expect([await send(init), await purged()]).toEqual([202, ['/']])
  })

  it('is closed without a usable secret, and to a body past the limit', async () => {
    for (const WEBHOOK_SECRET of [undefined, ' ', 'whsec_'])
      expect(await send(delivery({ everything: true }), coldExample({ WEBHOOK_SECRET }))).toBe(403)
    expect(await send(delivery({ tags: ['x'.repeat(1_100_000)] }))).toBe(413)
  })
})

describe('/webhooks/github', () => {
  const push = (branch) =>
    JSON.stringify({
      ref: `refs/heads/${branch}`,
      repository: { default_branch: 'trunk' },
      note: 'ä+&',
    })

  async function send(body, { event = 'push', secret = GITHUB, to = site, ...headers } = {}) {
    const signed = {
      'X-GitHub-Event': event,
      'X-GitHub-Delivery': 'd1',
      'X-Hub-Signature-256': await signForGithub(secret, body),
    }
    const response = await to.fetch('/webhooks/github', {
      method: 'POST',
      body,
      headers: { ...signed, ...headers },
    })
    return (await response.json()).result ?? response.status
  }

  it('purges everything on a push to the default branch, once', async () => {
    expect([await send(push('trunk')), await purged()]).toEqual(['queued', PAGES])
    expect([await send(push('trunk')), await site.cacheStatus('/')]).toEqual(['repeated', 'hit'])
  })

  it('takes a form body, and a configured branch', async () => {
    const to = coldExample({ ...settings, GITHUB_BRANCH: 'live' })
    const form = String(new URLSearchParams({ payload: push('live') }))
    expect(await send(push('trunk'), { to })).toBe('ignored')
    expect(await send(form, { to, 'Content-Type': 'application/x-www-form-urlencoded' })).toBe(
      'queued',
    )
  })

  it("answers a ping with GitHub's published example, and ignores other branches and events", async () => {
    const published = {
      'X-Hub-Signature-256':
        'sha256=757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17',
    }
    expect(await send('Hello, World!', { event: 'ping', ...published })).toBe('pong')
    expect([
      await send(push('draft')),
      await send('{}', { event: 'star' }),
      await purged(),
    ]).toEqual(['ignored', 'ignored', []])
  })

  it('refuses wrong, missing and altered signatures, and is closed without a secret', async () => {
    const altered = { 'X-Hub-Signature-256': await signForGithub(GITHUB, push('draft')) }
    for (const options of [{ secret: 'a' }, { 'X-Hub-Signature-256': '' }, altered])
      expect(await send(push('trunk'), options)).toBe(401)
    expect([await send(push('trunk'), { to: coldExample() }), await purged()]).toEqual([403, []])
  })
})
