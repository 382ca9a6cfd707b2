// Serves the example site from the folder given, behind a CDN that notes each purge in a file there.
import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { Response } from 'miniflare'
import { bundle, startWorker } from '../support/runtime.ts'

const [folder] = process.argv.slice(2)
const contents = `
  import worker from './site/index.ts'
  export default {
    fetch(request, env, ctx) {
      const purge = (options) => env.CDN.fetch('http://cdn/', { method: 'POST', body: JSON.stringify(options) }).then(() => ({ success: true }))
      return worker.fetch(request, env, { cache: { purge }, waitUntil: (work) => ctx.waitUntil(work) })
    },
  }`

async function CDN(request) {
  appendFileSync(
    join(folder, 'purges'),
    `${JSON.stringify({ ...(await request.json()), at: Date.now() })}\n`,
  )
  return new Response()
}

process.send((await startWorker(bundle({ contents }), { folder, serviceBindings: { CDN } })).origin)
