import { Parser } from 'htmlparser2'
import { type Printable, toHtml } from '../html/html.ts'
import { isVoid } from '../html/tag.ts'
import { DISCARDED, ELEMENTS, FOREIGN_TAG } from './allowed-markup.ts'

/** The sanitiser writes no other entity. */
const FOREIGN_ENTITY = /&(?!amp;|lt;|gt;)/
const ENTITIES: Readonly<Record<string, string>> = { '&amp;': '&', '&lt;': '<', '&gt;': '>' }
const TAG_OR_ENTITY = /<\/?(\w+)[^>]*>|&\w+;/g

const gapAt = (name: string): string =>
  name === 'br' || ELEMENTS.get(name)?.is !== 'inline' ? ' ' : ''

/** The words that some markup shows. */
export function visibleText(markup: string): string {
  if (FOREIGN_ENTITY.test(markup) || FOREIGN_TAG.test(markup)) return parsedText(markup)
  // Markup as the sanitiser writes it needs no parser, which each save would run for each block.
  return markup.replace(TAG_OR_ENTITY, (found, name?: string) =>
    name ? gapAt(name).repeat(isVoid(name) ? 2 : 1) : (ENTITIES[found] as string),
  )
}

function parsedText(markup: string): string {
  let text = ''
  let discarding = 0
  const cross = (name: string, step: number): void => {
    if (DISCARDED.test(name)) discarding += step
    text += gapAt(name)
  }
  new Parser({
    onopentagname: (name) => cross(name, 1),
    onclosetag: (name) => cross(name, -1),
    ontext(part) {
      if (discarding === 0) text += part
    },
  }).end(markup)
  return text
}

/**
 * Collects the text of items. Markup loses its tags and entities; plain text is taken as it is.
 *
 * @example
 * page.fields.content.invoke('searchText', new TextIndex()).text()
 */
export class TextIndex {
  readonly #blocks: string[] = []

  add(...values: Printable[]): this {
    for (const value of values) {
      const text = typeof value === 'string' ? value : visibleText(String(toHtml(value)))
      // A single space is left alone, since most of the matches would be those.
      const block = text.replace(/\s{2,}|[^\S ]/g, ' ').trim()
      if (block) this.#blocks.push(block)
    }
    return this
  }

  /** One entry for each value that had any text. */
  get blocks(): readonly string[] {
    return this.#blocks
  }

  text(separator = ' '): string {
    return this.#blocks.join(separator)
  }
}
