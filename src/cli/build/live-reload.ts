/**
 * Under `flexedge dev`, pages in a browser reload once a new build runs. Wrangler's own `--live-reload`
 * would reload the editor too, and add to what tests and crawlers fetch.
 */

const SCRIPT_PATH = '/__flexedge/reload.js'
const ERROR_PATH = '/__flexedge/error'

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

/** The entry module's default export: that of `main`, which may be frozen or a class, with the script in its pages. */
export const withLiveReload = (main: string): string => `
import worker from ${JSON.stringify(main)}
const build = '${Date.now()}'
const script = '<script type="module" src="${SCRIPT_PATH}?build=' + build + '"></script>'
const errors = new Map()
export default worker.prototype?.fetch
  ? class extends worker { fetch(request) { return answer(request, () => super.fetch(request)) } }
  : worker.fetch
    ? { ...worker, fetch: (request, ...others) => answer(request, () => worker.fetch(request, ...others)) }
    : worker
async function answer(request, serve) {
  const { pathname, search } = new URL(request.url)
  if (pathname === '${SCRIPT_PATH}') {
    const headers = { 'Content-Type': 'text/javascript', 'Cache-Control': 'no-store', 'Flexedge-Build': build }
    return new Response(${JSON.stringify(BROWSER_SCRIPT)}, { headers })
  }
  if (pathname === '${ERROR_PATH}' && errors.has(search)) throw errors.get(search)
  const isVisit = request.method === 'GET' && request.headers.has('Upgrade-Insecure-Requests') && !pathname.startsWith('/api/')
  if (!isVisit) return serve()
  let response
  try {
    response = await serve()
  } catch (error) {
    // Wrangler's error page cannot be given the script, so it is shown in a frame.
    const query = '?' + errors.size
    errors.set(query, error)
    const frame = '<iframe title="Error" src="${ERROR_PATH}' + query + '" style="position:fixed;inset:0;width:100%;height:100%;border:0"></iframe>'
    const headers = { 'Content-Type': 'text/html', 'Cache-Control': 'no-store' }
    return new Response('<!DOCTYPE html><title>Error</title>' + script + frame, { status: 500, headers })
  }
  if (!response.headers.get('Content-Type')?.startsWith('text/html')) return response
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
