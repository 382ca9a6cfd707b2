/**
 * Under `flexedge dev`, pages in a browser reload once a new build runs. Wrangler's own `--live-reload`
 * would reload the editor too, and add to what tests and crawlers fetch.
 */

const SCRIPT_PATH = '/__flexedge/reload.js'

/** Wrangler tells this socket of each restart. Static files cause one of their own, so the build is asked for. */
const BROWSER_SCRIPT = `
const own = new URL(import.meta.url)
const check = () => fetch(own, { method: 'HEAD' }).then(({ headers }) => {
  const build = headers.get('Flexedge-Build')
  if (build && build !== own.searchParams.get('build')) location.reload()
}, () => {})
function listen() {
  const socket = new WebSocket('/cdn-cgi/live-reload', 'WRANGLER_PROXYWORKER_LIVE_RELOAD_PROTOCOL')
  socket.onopen = socket.onmessage = check
  socket.onclose = () => setTimeout(listen, 1000)
}
listen()`

/** Code for the entry module, which adds the script to the pages that `main` serves. */
export const withLiveReload = (main: string): string => `
import worker from ${JSON.stringify(main)}
const build = '${Date.now()}'
const serve = worker.fetch?.bind(worker)
if (serve) worker.fetch = async (request, ...others) => {
  const { pathname } = new URL(request.url)
  if (pathname === '${SCRIPT_PATH}') {
    const headers = { 'Content-Type': 'text/javascript', 'Cache-Control': 'no-store', 'Flexedge-Build': build }
    return new Response(${JSON.stringify(BROWSER_SCRIPT)}, { headers })
  }
  const response = await serve(request, ...others)
  const isVisit = request.method === 'GET' && request.headers.has('Upgrade-Insecure-Requests') && !pathname.startsWith('/api/')
  if (!isVisit || !response.headers.get('Content-Type')?.startsWith('text/html')) return response
  const script = '<script type="module" src="${SCRIPT_PATH}?build=' + build + '"></script>'
  let isAdded = false
  const reloading = new HTMLRewriter()
    .on('head', { element(head) { head.append(script, { html: true }); isAdded = true } })
    .onDocument({ end(end) { if (!isAdded) end.append(script, { html: true }) } })
    .transform(response)
  // A 304 would keep the script of an earlier build, which reloads for ever.
  reloading.headers.delete('ETag')
  return reloading
}
`
