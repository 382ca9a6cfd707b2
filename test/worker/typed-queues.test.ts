import { defineModule, defineQueue } from 'flexedge/module'
import { expect, it, vi } from 'vitest'
import { moduleSite } from '../support/modules.ts'

const recording = (seen, label) =>
  defineQueue({ name: 'notify', run: (job, { jobId }) => seen.push([label, job, typeof jobId]) })
const add = (site, queue, job) => site.run((ctx) => ctx.db.write([ctx.queue(queue).add(job)]))

it('runs the jobs of a defined queue in the module that lists it, also where another has one of its name', async () => {
  const seen = []
  const [own, other] = ['own', 'other'].map((label) => recording(seen, label))
  const backfill = defineQueue({
    name: 'backfill',
    step: async (jobs) => seen.push(jobs[0].data) > 0,
  })
  const site = moduleSite([
    { name: 'own', queues: { notify: own, backfill } },
    { name: 'other', queues: { notify: other } },
  ])
  await add(site, own, { a: 1 })
  await add(site, other, 2)
  await add(site, backfill, '2026')
  await site.cron()
  expect(seen).toEqual([['own', { a: 1 }, 'string'], ['other', 2, 'string'], '2026'])
})

it('finds a queue that is loaded on first use by its name, and refuses to guess between two', async () => {
  const seen = []
  const notify = recording(seen, 'lazy')
  const lazy = (name) => ({
    name,
    queues: { notify: { load: async () => ({ queues: { notify } }) } },
  })
  await add(moduleSite([lazy('a'), lazy('b')]), notify, 1)
  await add(moduleSite([{ name: 'test' }, lazy('a')]), notify, 2)
  expect(seen.map(([, job]) => job)).toEqual([1, 2])
  await expect(add(moduleSite([{ name: 'test' }, lazy('a'), lazy('b')]), notify)).rejects.toThrow(
    'Several modules have the queue "notify". Name one, as in "a.notify".',
  )
})

it("gives another module's lazy queue its job, and not its own of that name", async () => {
  const seen = []
  const [own, other] = ['own', 'other'].map((name) => recording(seen, name))
  const lazy = (name, notify) => ({
    name,
    queues: { notify: { load: async () => ({ queues: { notify } }) } },
  })
  const site = moduleSite([lazy('own', own), lazy('other', other)])
  await add(site, own, 1)
  await add(site, other, 2)
  expect(seen.map(([label, job]) => label + job)).toEqual(['own1', 'other2'])
})

it('names what is wrong with a queue that is not listed, misnamed or misspelt', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const notify = recording([], '')
  const site = moduleSite([{ name: 'test', queues: { notify() {} } }], {}, { FLEXEDGE_DEV: 'true' })
  await expect(add(site, notify)).rejects.toThrow('No module lists the queue "notify"')
  await expect(add(site, () => {})).rejects.toThrow('a queue from defineQueue()')
  await expect(add(site, 'notfy')).rejects.toThrow('(did you mean "test.notify"?)')
  await add(site, '*.notfy')
  await add(site, '*.purchased')
  expect(warn.mock.calls).toEqual([['No module has the queue "*.notfy" (did you mean "notify"?)']])
  expect(() => defineModule({ name: 'a', queues: { send: notify } })).toThrow(
    'lists the queue "notify" as "send"',
  )
  expect(() => defineModule({ name: 'a', queus: {} })).toThrow('(did you mean "queues"?)')
  expect(() => defineQueue({ name: 'a.b', run() {} })).toThrow('cannot name a queue')
  warn.mockClear()
  await add(moduleSite([{ name: 'test', queues: { notify } }]), '*.notfy')
  expect(warn).not.toHaveBeenCalled()
  expect(() => defineQueue({ name: 'a' })).toThrow('needs run(job, ctx)')
})
