import { Parser } from 'htmlparser2'

async function hashOf(script: string): Promise<string> {
  // As a browser's parser reads line ends.
  const bytes = new TextEncoder().encode(script.replace(/\r\n?/g, '\n'))
  return `'sha256-${new Uint8Array(await crypto.subtle.digest('SHA-256', bytes)).toBase64()}'`
}

/**
 * A second wall behind the sanitiser, since a draft is shown with the rights of whoever looks at it.
 * Inline handlers and script URLs do not run. The site's script elements do, inline ones by their hashes.
 */
export async function previewPolicy(markup = ''): Promise<string> {
  const scripts = new Set<string>()
  let text = ''
  new Parser({
    onopentag() {
      text = ''
    },
    ontext(part) {
      text += part
    },
    onclosetag(name) {
      if (name === 'script' && text) scripts.add(text)
    },
  }).end(markup)
  const sources = [
    "'self' http: https: blob: 'unsafe-eval'",
    ...(await Promise.all(Array.from(scripts, hashOf))),
  ]
  return `script-src ${sources.join(' ')}; script-src-attr 'none'; base-uri 'self'`
}
