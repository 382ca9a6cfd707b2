import { Parser } from 'htmlparser2'
import { type Printable, toHtml } from '../html/html.ts'
import { DISCARDED, ELEMENTS } from './allowed-markup.ts'

/** The words that some markup shows. */
export function visibleText(markup: string): string {
  if (!/[<&]/.test(markup)) return markup
  let text = ''
  let discarding = 0
  const cross = (name: string, step: number): void => {
    if (DISCARDED.test(name)) discarding += step
    if (name === 'br' || ELEMENTS.get(name)?.is !== 'inline') text += ' '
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
 * page.fields.content.invoke('textindex', new TextIndex()).text()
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
