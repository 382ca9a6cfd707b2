/** The ids of link targets. Their prefix keeps them apart from the layout's ids, and from scripts' global names. */

import { Parser } from 'htmlparser2'
import { nameFrom } from '../url/name-from.ts'

export const ANCHOR_PREFIX = 'h-'

export const isHeading = (name: string): boolean => /^h[1-6]$/.test(name)

/** The ids in some markup, and the text of each heading that has none. */
export function targetsIn(markup: string): { ids: string[]; headings: string[] } {
  const ids: string[] = []
  const headings: string[] = []
  let isInHeading = false
  if (/<h[1-6]|\b(?:id|name)=/i.test(markup)) {
    new Parser({
      onopentag(name, { id, name: old }) {
        const given = id || (name === 'a' && old)
        if (given) ids.push(given)
        else if (isHeading(name)) isInHeading = headings.push('') > 0
      },
      ontext(text) {
        if (isInHeading) headings[headings.length - 1] += text
      },
      onclosetag(name) {
        if (isHeading(name)) isInHeading = false
      },
    }).end(markup)
  }
  return { ids, headings }
}

/** Hands out the ids of one page's content. */
export class Anchors {
  readonly #prefix: string
  readonly #stored: (() => unknown) | undefined
  readonly #taken = new Set<string>()
  readonly #counts = new Map<string, number>()
  #names: Set<string> | undefined

  /** `owner` is the id of a page that is shown within another. `stored` gives the page's values. */
  constructor(stored?: () => unknown, owner?: number) {
    this.#stored = stored
    this.#prefix = owner ? `h${owner}-` : ANCHOR_PREFIX
  }

  claim(name: string): string {
    const first = this.#prefix + nameFrom(name)
    let [id, count] = [first, this.#counts.get(first) ?? 1]
    while (this.#taken.has(id)) id = `${first}-${++count}`
    this.#taken.add(id)
    this.#counts.set(first, count)
    return id
  }

  /** The id of the first target with this name anywhere in the page's content, if there is one. */
  find(name: string): string | undefined {
    this.#names ??= new Set(namesIn(this.#stored?.()).map(nameFrom))
    return this.#names.has(nameFrom(name)) ? this.#prefix + nameFrom(name) : undefined
  }
}

function namesIn(value: unknown, key = ''): string[] {
  if (typeof value === 'string')
    return key === 'anchor' ? [value] : Object.values(targetsIn(value)).flat()
  return Object.entries(value ?? {}).flatMap(([name, inner]) => namesIn(inner, name))
}
