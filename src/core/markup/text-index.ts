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
 * Collects plain text. A block's `searchText` receives one, and you can create your own to get the
 * text of a blocks field.
 *
 * @example
 * page.fields.content.invoke('searchText', new TextIndex()).text()
 */
export class TextIndex {
  readonly #blocks: string[] = []

  /**
   * Adds values and returns the index. A string is taken as plain text, and markup loses its tags
   * and entities. White space is collapsed, and empty values are skipped.
   *
   * @example
   * new TextIndex().add('Oil & rags', html`<p>Dry them <em>flat</em>.</p>`)
   */
  add(...values: Printable[]): this {
    for (const value of values) {
      const text = typeof value === 'string' ? value : visibleText(String(toHtml(value)))
      // A single space is left alone, since most of the matches would be those.
      const block = text.replace(/\s{2,}|[^\S ]/g, ' ').trim()
      if (block) this.#blocks.push(block)
    }
    return this
  }

  /**
   * The collected texts, one for each value that had any.
   *
   * @example
   * new TextIndex().add('Oak', '', 'Ash').blocks // ['Oak', 'Ash']
   */
  get blocks(): readonly string[] {
    return this.#blocks
  }

  /**
   * Joins the collected texts, by default with a space.
   *
   * @example
   * new TextIndex().add('Oak', 'Ash').text('\n')
   */
  text(separator = ' '): string {
    return this.#blocks.join(separator)
  }
}
