import { Parser } from 'htmlparser2'
import type { Page } from '../content/page.ts'
import { Html, type Printable } from '../html/html.ts'
import { TextIndex } from '../markup/text-index.ts'
import { Image } from '../media/image.ts'
import { IMAGE_ID } from '../media/names.ts'

/**
 * What `excerpt` returns.
 *
 * @example
 * const description = excerpt(page).text || page.title
 */
export interface Excerpt {
  /** The first image, or `null` if the page has none. */
  image: Image | null
  /** The first paragraph as plain text, or `''` if the page has none. */
  text: string
}

const FOOTNOTE_MARK =
  /<sup[^<>]*><a [^<>]*href="#[^<]*<\/a><\/sup>|<a [^<>]*href="#[^<]*<sup[^<]*<\/sup><\/a>/g

/** The paragraphs and the uploaded images of some rich text. */
function partsOf(markup: Html, variantKey: string | undefined): (string | Image)[] {
  const parts: (string | Image)[] = []
  let text: string | undefined
  new Parser({
    onopentag(name, { src = '', alt = '' }) {
      const id = name === 'img' && /^\/media\/([^/]+)/.exec(src)?.[1]
      if (id && IMAGE_ID.test(id)) parts.push(new Image(id, alt, variantKey))
      if (name === 'p') text = ''
      else if (name === 'br' && text) text += ' '
    },
    ontext(part) {
      if (text !== undefined) text += part
    },
    onclosetag(name) {
      if (name !== 'p') return
      parts.push(text?.replace(/\s+/g, ' ').trim() ?? '')
      text = undefined
    },
  }).end(String(markup).replace(FOOTNOTE_MARK, ''))
  return parts
}

/**
 * Keeps the markup that blocks pass to search, which for Markdown is the only place that has it.
 */
class Texts extends TextIndex {
  readonly values: unknown[] = []

  override add(...values: Printable[]): this {
    this.values.push(...values)
    return this
  }
}

/**
 * Returns the first image and the first paragraph of a page's blocks, for a list of posts or a
 * description. It skips protected blocks. A page from a query or a reference comes without its
 * blocks, so call `load()` on the page or on its list first.
 *
 * @example
 * const loaded = await posts.load()
 * loaded.each((each) => html`<h2>${each.title}</h2><p>${excerpt(each).text}</p>`)
 */
export function excerpt(page: Page): Excerpt {
  const variantKey = page.id ? page.scope.state?.request.variantKey : undefined
  const found: Excerpt = { image: null, text: '' }
  for (const { type, values } of page.blocks.flatMap((list) => list.publicBlocks)) {
    const texts = new Texts()
    if (!Object.values(values).some((value) => value instanceof Html))
      type.searchText?.(values as never, texts)
    for (const value of [...Object.values(values), ...texts.values].flat()) {
      // Parsing is the slow part, and most texts can add nothing.
      if (value instanceof Html && found.text && !String(value).includes('/media/')) continue
      for (const part of value instanceof Html
        ? partsOf(value, variantKey)
        : [value instanceof Image && value]) {
        if (part instanceof Image) found.image ??= part
        else found.text ||= part || ''
      }
    }
    if (found.image && found.text) break
  }
  return found
}
