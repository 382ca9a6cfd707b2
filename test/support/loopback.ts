// A preload for the command and wrangler: nothing leaves this machine.
import { syncBuiltinESMExports } from 'node:module'
import { Socket } from 'node:net'
import timers from 'node:timers/promises'

const { connect } = Socket.prototype
Socket.prototype.connect = function (...given) {
  const [first, second] = given.flat()
  const host = typeof first === 'object' ? first.host : second
  if (typeof host !== 'string' || ['127.0.0.1', 'localhost'].includes(host))
    return connect.apply(this, given)
  process.nextTick(() => this.destroy(new Error(`${host} is not loopback`)))
  return this
}

if (/cli\/main\.[jt]s$/.test(process.argv[1] ?? '')) {
  // The model serves the deployed sites too.
  const { fetch } = globalThis
  const model = new URL(process.env.CLOUDFLARE_API_BASE_URL).origin
  globalThis.fetch = (url, init) => fetch(url.replace('https://', `${model}/sites/`), init)

  // The command's waits take no time, though its clock says so.
  const [{ now }, { setTimeout }] = [Date, timers]
  let skipped = 0
  Date.now = () => now() + skipped
  timers.setTimeout = (ms, ...rest) => {
    skipped += ms
    return setTimeout(1, ...rest)
  }
  syncBuiltinESMExports()
}
