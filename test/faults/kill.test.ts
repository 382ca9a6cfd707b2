import { fork } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as wait } from 'node:timers/promises'
import { expect, it, onTestFinished } from 'vitest'
import { folderWith } from '../support/cli.ts'
import { clientOf, startWorker } from '../support/runtime.ts'

const LIVES_MS = [7_300, 11_900, 5_100, 14_700, 9_500, 12_300]

const pageFor = (number) => ({
  template: 'page',
  title: `Write ${number}`,
  fields: { content: [{ type: 'card', fields: { title: `word${number}x`, link: '/target/' } }] },
})

it('keeps every acknowledged write, with its reference, search entry and purge, through six kills in a minute', async () => {
  const folder = folderWith({ purges: '' })
  const acknowledged = []
  let sent = 0

  for (const [life, ms] of LIVES_MS.entries()) {
    const child = fork('test/faults/killable.ts', [folder], { detached: true, execArgv: [] })
    const site = clientOf((await once(child, 'message'))[0])
    if (life === 0)
      await site.api('POST', '/import', {
        pages: ['/', '/target/'].map((path) => ({ path, template: 'page', title: path })),
      })
    const statuses = new Set()
    const untilDead = async (step) => {
      try {
        for (;;) statuses.add(await step())
      } catch {}
    }
    const write = async () => {
      const [number, at] = [++sent, Date.now()]
      const response = await site.api('PUT', `/pages/p${number}/`, pageFor(number))
      if (response.ok) acknowledged.push({ number, at })
      await Promise.all([response.text(), wait(40)])
      return response.status
    }
    const read = async () => {
      const response = await fetch(
        `${site.origin}/${acknowledged.length > 0 ? `p${acknowledged.at(-1).number}/` : ''}`,
      )
      await Promise.all([response.text(), wait(5)])
      return response.status
    }
    const load = Promise.all([write, write, write, read, read].map(untilDead))
    await wait(ms)
    // The whole group that was started here: the script, and its workerd.
    process.kill(-child.pid, 'SIGKILL')
    await load
    expect(statuses).toEqual(new Set([200, 201]))
  }

  const { runtime, stop } = await startWorker('export default {}', { folder })
  onTestFinished(stop)
  const db = await runtime.getD1Database('DB')
  const { results } = await db
    .prepare(`SELECT key, title, (SELECT count(*) FROM refs WHERE page_id = id) AS refs,
        (SELECT count(*) FROM revisions WHERE page_id = id) AS revisions,
        id IN (SELECT rowid FROM search WHERE search MATCH ('word' || substr(pages.title, 7) || 'x')) AS found
      FROM pages WHERE title LIKE 'Write%'`)
    .all()
  const queued = await db
    .prepare("SELECT paths ->> 0 AS path FROM outbox JOIN changes USING (seq) WHERE lane = 'purge'")
    .all()
  const waiting = new Set(queued.results.map(({ path }) => path))
  const purges = readFileSync(join(folder, 'purges'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))

  // Also a write whose answer was cut off is whole, if it is there at all.
  expect(
    results.filter(({ refs, revisions, found }) => refs !== 1 || revisions !== 1 || !found),
  ).toEqual([])
  const stored = new Set(results.map(({ key }) => key))
  const isPurged = (path, since) =>
    purges.some(
      ({ at, tags, purgeEverything }) =>
        at > since && (purgeEverything || tags.includes(`fx:at:${path}`)),
    )
  const lost = acknowledged.filter(({ number, at }) => {
    const path = `/p${number}/`
    return !stored.has(path) || !(waiting.has(path) || isPurged(path, at))
  })
  expect([lost, acknowledged.length > 100]).toEqual([[], true])
})
