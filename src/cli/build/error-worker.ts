import { stripVTControlCharacters } from 'node:util'
import { escapeText } from '../../core/html/html.ts'

/** A worker that answers every request with a build's errors. Wrangler needs it to have the site's `classes`. */
export function errorWorker(errors: string, classes: readonly string[]): string {
  const detail = stripVTControlCharacters(errors).trim()
  const page = `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>The build failed</title>
<style>:root{color-scheme:light dark}body{margin:3rem;font-family:system-ui}pre{white-space:pre-wrap}</style></head>
<body><main><h1>The build failed</h1><pre>${escapeText(detail)}</pre><p>This page reloads once that is fixed.</p></main></body></html>`
  const problem = { status: 500, title: 'The build failed', detail: `The build failed. ${detail}` }
  return `${classes.map((name) => `export class ${name} {}`).join('\n')}
const answer = (body, type) => new Response(body, { status: 500, headers: { 'Content-Type': type, 'Cache-Control': 'no-store' } })
export default {
  fetch: ({ url }) => new URL(url).pathname.startsWith('/api/')
    ? answer(${JSON.stringify(JSON.stringify(problem))}, 'application/problem+json')
    : answer(${JSON.stringify(page)}, 'text/html; charset=utf-8'),
}
`
}
