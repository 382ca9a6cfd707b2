import { env } from 'cloudflare:workers'
import { expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { rowsOf } from '../support/modules.ts'
import { BOOK, IDS, paidSite } from '../support/paid-site.ts'
import { onPlan, PLANS } from '../support/plans.ts'

const NEWS = { products: [`page${IDS.course}`], subject: 'News', opening: 'News' }
const BUYER = 'buyer@site.test'

/** A site on a plan, whose course has so many members. `onMail` may answer in place of Resend. */
async function mailingSite(members, planName) {
  const site = await paidSite()
  await env.DB.prepare(
    `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${members})
      INSERT INTO users (email, name, roles) SELECT i || '@site.test', '', '[]' FROM n`,
  ).run()
  await site.grant(BUYER, ['book'], { mail: false })
  await env.DB.exec(
    `INSERT INTO member_free_access SELECT email, ${IDS.course}, 'en', 0 FROM users WHERE email <> '${BUYER}'`,
  )
  const answer = fetch.getMockImplementation()
  const plan = onPlan(site, PLANS[planName])
  const count = fetch.getMockImplementation()
  const times = []
  const mailing = {
    ...site,
    times,
    onMail() {},
    run: (query) => env.DB.prepare(query).run(),
    news: () =>
      site.services.sent.filter(({ subject }) => subject === 'News').map(({ to }) => to[0]),
    begin: () => site.act('members/members/actions/news', NEWS, {}).then(settle),
    /** Gives how many mails of the mailing went out in the next minute's run of cron. */
    async minute() {
      const [before, start] = [mailing.news().length, Date.now()]
      await plan.cron()
      Object.assign(site.d1, { maxQueries: PLANS.free.queries })
      plan.subrequests = 0
      site.clock.advance(start + 60_000 - Date.now())
      return mailing.news().length - before
    },
  }
  fetch.mockImplementation(async (url, init) => {
    await count(url)
    times.push(Date.now())
    return (await mailing.onMail()) ?? answer(url, init)
  })
  return mailing
}

const tooMany = (seconds, name = 'rate_limit_exceeded') =>
  Response.json(
    { name, message: name },
    { status: 429, headers: seconds ? { 'Retry-After': seconds } : {} },
  )

it.each([
  ['free', 45, [15, 15]],
  ['paid', 75, [60]],
])('on the %s plan sends %i mails in these runs of cron: %j', async (plan, count, runs) => {
  const site = await mailingSite(count, plan)
  await site.begin()
  for (const sent of runs) expect(await site.minute()).toBe(sent)
  expect([new Set(site.news()).size, site.errors.mock.calls]).toEqual([count, []])
  expect(Math.min(...site.times.slice(1).map((at, index) => at - site.times[index]))).toBe(250)
})

it.each(['free', 'paid'])(
  "on the %s plan sends a sign-in link and a purchase's mail before a mailing that waits",
  async (plan) => {
    const site = await mailingSite(30, plan)
    site.onMail = () => tooMany(10)
    await site.begin()
    site.onMail = () => {}
    for (const ask of [
      () => site.browser().form('mail', { email: BUYER }),
      () => site.sell(BUYER, [BOOK]),
    ]) {
      await site.run('UPDATE lanes SET leased_until = 0, retry_at = 0')
      const before = site.services.sent.length
      await ask()
      expect(site.services.sent[before].to).toEqual([BUYER])
      await site.run("DELETE FROM outbox WHERE lane = 'mail.bulk'")
      site.onMail = () => tooMany(10)
      await site.minute()
      site.onMail = () => {}
    }
  },
)

it('pauses at a 429 for as long as it says, and then sends each mail once and in order', async () => {
  const site = await mailingSite(20, 'paid')
  const faults = { 3: tooMany(1), 7: tooMany(150), 10: tooMany(0, 'daily_quota_exceeded') }
  site.onMail = () => faults[site.times.length]
  await site.begin()
  expect([site.news().length, (await site.screen('members/mailings')).summary]).toMatchObject([
    5,
    [{ value: 10 }, { value: expect.stringContaining('429') }],
  ])
  await site.grant(BUYER, ['club'])
  expect(site.mailsTo(BUYER)).toHaveLength(1)
  const runs = []
  for (let run = 0; run < 10; run++) runs.push(await site.minute())
  expect(runs).toEqual([0, 0, 0, 1, 0, 0, 0, 0, 0, 14])
  expect([site.news(), site.times.length, await rowsOf('SELECT 1 FROM failed_jobs')]).toEqual([
    Array.from({ length: 20 }, (_, index) => `${index + 1}@site.test`),
    24,
    [],
  ])
})

it('stays stopped if that happens while its next mails are being written', async () => {
  const site = await mailingSite(60, 'paid')
  await site.begin()
  site.d1.before = async ({ sql }) => {
    if (!sql.includes('UPDATE member_mailings SET cursor')) return
    site.d1.before = undefined
    await site.call('POST', '/screens/members/mailings/rowActions/stop', { id: 1, steps: [{}] })
  }
  await site.minute()
  await site.minute()
  expect([site.news().length, (await site.screen('members/mailings')).rows]).toMatchObject([
    30,
    [{ sent: 30, state: 'Stopped' }],
  ])
})

it('sends a mail once though the job after it cannot be queued', async () => {
  const site = await mailingSite(2, 'free')
  site.onMail = () =>
    site
      .run(
        "CREATE TRIGGER IF NOT EXISTS refuses BEFORE INSERT ON outbox WHEN new.lane = 'members.mailing' BEGIN SELECT raise(ABORT, 'No'); END",
      )
      .then(() => {})
  await site.begin()
  await site.run('DROP TRIGGER refuses')
  expect([site.news().length, await rowsOf('SELECT 1 FROM failed_jobs')]).toEqual([2, []])
})
