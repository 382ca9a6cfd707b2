import { type Html, html, type ListedPage, raw } from 'flexedge'
import type { Format } from './renderer.ts'

/** Nests each page in the entry of its nearest listed ancestor. */
export function nestedList(): Format {
  /** The URL of each entry that is still open, with one closing slash. */
  const open: string[] = []

  function entry({ url, title }: ListedPage): Html {
    const before = open.length
    while (open.length > 0 && !url.startsWith(open.at(-1) as string)) open.pop()
    const closed = before - open.length
    open.push(url.endsWith('/') ? url : `${url}/`)
    const lead = closed === 0 ? '<ul>' : `</li>${'</ul></li>'.repeat(closed - 1)}`
    return html`${raw(lead)}<li><a href="${url}">${title || decodeURI(url)}</a>`
  }

  return {
    open: null,
    print: (pages) => pages.map(entry),
    close: () => raw('</li></ul>'.repeat(open.length)),
  }
}
