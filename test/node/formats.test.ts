import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { expect, it, onTestFinished } from 'vitest'
import { filesIn } from '../../src/cli/files.ts'
import { folderWith } from '../support/cli.ts'
import { bundle, startWorker } from '../support/runtime.ts'

const fixture = (name) => readFileSync(join('test/fixtures/format-1', name))

/** Lets the runtime make its database file, and then puts the fixture in its place. */
async function openFixture() {
  const script = bundle('test/support/format-site.ts')
  const first = folderWith()
  const blank = await startWorker(script, { folder: first })
  await blank.text('/')
  await blank.stop()
  const file = filesIn(first).find((path) => /^d1\/.*[\da-f]{64}\.sqlite$/.test(path))
  const site = await startWorker(script, {
    folder: folderWith({ [file]: gunzipSync(fixture('database.sqlite.gz')) }),
  })
  onTestFinished(site.stop)
  return site
}

it('opens a database of format 1 whole, and goes on working with it', async () => {
  const site = await openFixture()
  const { answers, pages, password, token } = JSON.parse(fixture('expected.json'))
  for (const [path, answer] of Object.entries(answers))
    expect(await (await site.api('GET', path)).json(), path).toMatchObject(answer)
  for (const [path, text] of Object.entries(pages)) expect(await site.text(path), path).toBe(text)

  const signedIn = await site.api('POST', '/session', { email: 'editor@site.test', password })
  const withToken = await fetch(`${site.origin}/api/schema`, {
    headers: { Authorization: `Bearer ${token}` },
  })
  const writes = [
    await site.api('POST', '/drafts/2/publish', { version: 'later' }),
    await site.api('POST', '/trash/5/restore', {}),
    await site.api('POST', '/imports/1/undo'),
  ]
  expect([signedIn, withToken, ...writes].map(({ status }) => status)).toEqual([
    200, 200, 200, 200, 200,
  ])
  expect(
    (await (await site.api('PUT', '/pages/new/', { template: 'page', title: 'New' })).json()).id,
  ).toBe(7)
})
