import type { Context } from '../content/context.ts'
import type { Printable } from '../html/html.ts'
import { html } from '../html/html.ts'
import { type Classes, tag } from '../html/tag.ts'

export interface SwitcherOptions {
  /** Of the list. */
  class?: Classes
  /** For screen readers. By default "Language". */
  label?: string
}

/**
 * A link for each language: to this page's translation, or else to the home page. With one language it prints nothing.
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
