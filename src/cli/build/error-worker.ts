import { stripVTControlCharacters } from 'node:util'

/** The source of a function that makes a worker which answers every request with an error. */
const FAILING = `(title, detail) => {
  const escaped = detail.replace(/[&<>]/g, (char) => '&#' + char.charCodeAt(0) + ';')
  const page = '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>' + title + '</title>' +
    '<style>:root{color-scheme:light dark}body{margin:3rem;font-family:system-ui}pre{white-space:pre-wrap}</style></head>' +
    '<body><main><h1>' + title + '</h1><pre>' + escaped + '</pre><p>This page reloads once that is fixed.</p></main></body></html>'
  const answer = (body, type) => new Response(body, { status: 500, headers: { 'Content-Type': type, 'Cache-Control': 'no-store' } })
  return {
    fetch: ({ url }) => new URL(url).pathname.startsWith('/api/')
      ? answer(JSON.stringify({ status: 500, title, detail: title + '. ' + detail }), 'application/problem+json')
      : answer(page, 'text/html; charset=utf-8'),
  }
}`

/** A worker that answers with a build's errors. Wrangler needs it to have the site's `classes`. */
export const errorWorker = (errors: string, classes: readonly string[]): string =>
  `${classes.map((name) => `export class ${name} {}`).join('\n')}
export default (${FAILING})('The build failed', ${JSON.stringify(stripVTControlCharacters(errors).trim())})
`

/** The site's worker, or one that answers with what it throws as it starts, at which wrangler would end. */
export const guardedWorker = (main: string, names: readonly string[]): string =>
  `const site = await import(${JSON.stringify(main)}).catch((error) => {
  console.error(error)
  return { default: (${FAILING})('The site cannot start', String(error?.message ?? error)) }
})
${names.map((name, index) => `const export${index} = site[${JSON.stringify(name)}] ?? class {}; export { export${index} as ${name} }`).join('\n')}
export default site.default
`
