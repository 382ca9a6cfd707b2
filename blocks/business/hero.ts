import { html } from 'flexedge'
import { heroDefinition } from '../definitions/hero.ts'
import { picture } from '../parts/picture.ts'
import { intro } from './section.ts'

const PICTURES = {
  split: { sizes: '(min-width: 900px) 50vw, 100vw', ratio: undefined },
  centered: { sizes: '(min-width: 1280px) 1200px, 100vw', ratio: 2 },
  cover: { sizes: '100vw', ratio: undefined },
}

/**
 * The opening of a page, with buttons under it. Its image goes beside, below or behind the text.
 * Its title is the page's `<h1>`, unless `level` is `h2`.
 *
 * @example
 * ```json
 * [
 *   { "type": "hero", "fields": { "title": "Furniture that lasts", "layout": "centered" } },
 *   { "type": "button", "depth": 1, "fields": { "text": "Get a quote", "url": "/contact/" } }
 * ]
 * ```
 */
export const hero = heroDefinition.with({
  render(block, ctx) {
    const { image, layout, level } = block
    const { sizes, ratio } = PICTURES[layout.key]
    const tag = ctx
      .tag('section')
      .addClass('fx-hero', `fx-hero-${layout.key}`, layout.key === 'cover' && 'fx-tone-secondary')
    const shown = image && picture(image, sizes, ratio, { priority: level.key === 'h1' })
    return html`${tag.open()}<div>${intro(block, level.key)}<div class="fx-actions">${ctx.children}</div></div>${shown}${tag.close()}`
  },
})
