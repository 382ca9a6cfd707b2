import { type Html, html, type Printable, type Tag, tag } from 'flexedge'
import type { Intro } from '../../blocks/parts/intro.ts'

export const intro = ({ eyebrow, title, text }: Intro, heading: Tag = tag('h2')): Printable => [
  eyebrow && html`<p class="uk-text-small uk-text-uppercase uk-margin-remove">${eyebrow}</p>`,
  title && html`${heading.addClass('uk-margin-small-top').open()}${title}${heading.close()}`,
  text && html`<p class="uk-text-lead">${text}</p>`,
]

/** A part of a page: its introduction, and then its entries, as the cells of a grid if `cells` has their widths. */
export function section(outer: Tag, cells: string | null, values: Intro, entries: Printable): Html {
  const inner = tag('div')
    .addClass(cells && ['uk-grid', cells])
    .setAttribute('data-uk-grid', Boolean(cells))
  return html`${outer.addClass('uk-margin-large').open()}${intro(values)}${inner.open()}${entries}${inner.close()}${outer.close()}`
}

export const THIRDS = 'uk-grid-match uk-child-width-1-3@m'
