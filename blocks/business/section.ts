import { type Html, html, type Printable, type Tag, tag } from 'flexedge'
import type { Intro } from '../parts/intro.ts'

export function intro({ eyebrow, title, text }: Intro, level = 'h2'): Printable {
  const heading = tag(level)
  return (
    (eyebrow || title || text) &&
    html`<div class="fx-intro">${eyebrow && html`<p class="fx-eyebrow">${eyebrow}</p>`}${title && html`${heading.open()}${title}${heading.close()}`}${text && html`<p class="fx-lead">${text}</p>`}</div>`
  )
}

/** A part of a page: its introduction, and then its entries. */
export const section = (outer: Tag, name: string, values: Intro, entries: Printable): Html =>
  html`${outer.addClass('fx-part', name).open()}${intro(values)}<div class="fx-entries">${entries}</div>${outer.close()}`
