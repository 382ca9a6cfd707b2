import { Parser } from 'htmlparser2'
import type { Page } from '../content/page.ts'
import { Html, type Printable } from '../html/html.ts'
import { TextIndex } from '../markup/text-index.ts'
import { Image } from '../media/image.ts'
import { IMAGE_ID } from '../media/names.ts'

export interface Excerpt {
  image: Image | null
  /** Plain text; '' where the page has no paragraph. */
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

/** Keeps the markup that blocks give to search, which for Markdown is the only place that has it. */
class Texts extends TextIndex {
  readonly values: unknown[] = []

  override add(...values: Printable[]): this {
    this.values.push(...values)
    return this
  }
}

/**
 * The first image and the first paragraph of a page's blocks, but for protected ones. Another page needs `load` first.
 *
 * @example
 * const { image, text } = excerpt(await post.load())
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
