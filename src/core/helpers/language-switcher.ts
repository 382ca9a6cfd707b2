import type { Context } from '../content/context.ts'
import type { Printable } from '../html/html.ts'
import { html } from '../html/html.ts'
import { type Classes, tag } from '../html/tag.ts'

/** The options of `languageSwitcher`. */
export interface SwitcherOptions {
  /**
   * The classes of the `<ul>`.
   *
   * @example
   * languageSwitcher(ctx, { class: 'menu' })
   */
  class?: Classes
  /**
   * The `aria-label` of the `<nav>`. The default is "Language", or "Sprache" in German.
   *
   * @example
   * languageSwitcher(ctx, { label: ctx.translate({ en: 'Language', fr: 'Langue' }) })
   */
  label?: string
}

/**
 * Returns a `<nav>` with a link for each language. A link leads to the page's translation, or else
 * to that language's home page. A language that has neither is left out. With only one language, it
 * prints nothing.
 *
 * @example
 * html`<header>${languageSwitcher(ctx, { class: 'languages' })}</header>`
 */
export function languageSwitcher(ctx: Context, options: SwitcherOptions = {}): Printable {
  const { languages } = ctx
  if (languages.length < 2) return null
  const { label = ctx.translate({ en: 'Language', de: 'Sprache' }) } = options
  const list = tag('ul').addClass(options.class)
  const links = languages.map(
    ({ code, name, direction, url, isCurrent }) =>
      html`<li><a href="${url}" hreflang="${code}" lang="${code}" dir="${direction}"${isCurrent && html` aria-current="true"`}>${name}</a></li>`,
  )
  return html`<nav aria-label="${label}">${list.open()}${links}${list.close()}</nav>`
}
