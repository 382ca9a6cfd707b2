import { setTimeout as wait } from 'node:timers/promises'
import { convertV4MiniflareOptions, Miniflare } from 'miniflare'
import { expect, it, onTestFinished } from 'vitest'
import { Inspector } from '../../bench/inspector.ts'
import { longVideo } from '../support/files.ts'
import { bundle, clientOf, TOKEN, workerOptions } from '../support/runtime.ts'

const MB = 1024 * 1024

it('keeps memory flat through an upload of 100 MB, and through a slow read of a range of it', async () => {
  const worker = {
    ...workerOptions(bundle('site/index.ts')),
    name: 'site',
    unsafeDirectSockets: [{ host: '127.0.0.1' }],
  }
  const runtime = new Miniflare(convertV4MiniflareOptions({ inspectorPort: 0, workers: [worker] }))
  onTestFinished(() => runtime.dispose())
  const site = clientOf((await runtime.unsafeGetDirectURL('site')).origin)
  await site.api('GET', '/media')
  const inspector = await Inspector.open(await runtime.getInspectorURL(), 'site')
  onTestFinished(() => inspector.close())
  const before = await inspector.liveBytes()
  const growth = async () => {
    // Until the worker has taken what the socket holds.
    await wait(500)
    return Math.round(((await inspector.liveBytes()) - before) / MB)
  }

  const uploading = []
  let sent = 0
  const sampled = new TransformStream({
    async transform(chunk, out) {
      if (++sent % 33 === 0) uploading.push(await growth())
      out.enqueue(chunk)
    },
  })
  const answer = await fetch(`${site.origin}/api/media`, {
    method: 'POST',
    headers: { Authorization: `Bearer ${TOKEN}` },
    body: longVideo(100 * MB, MB).pipeThrough(sampled),
    duplex: 'half',
  })
  const { url, bytes } = await answer.json()
  expect(bytes).toBe(100 * MB)

  const reading = []
  const response = await fetch(site.origin + url, { headers: { Range: `bytes=${10 * MB}-` } })
  let at = 10 * MB
  for await (const chunk of response.body) {
    expect(chunk[0]).toBe(Math.floor(at / MB))
    if (at >= (10 + 30 * reading.length) * MB) reading.push(await growth())
    at += chunk.length
  }
  console.log({ uploading, reading })
  expect([response.status, response.headers.get('Content-Length'), at]).toEqual([
    206,
    String(90 * MB),
    100 * MB,
  ])
  expect([uploading.length, reading.length]).toEqual([3, 3])
  // One part of 5 MB, and perhaps its copy on the way to R2.
  expect([Math.max(...uploading) <= 12, Math.max(...reading) <= 2]).toEqual([true, true])
})
