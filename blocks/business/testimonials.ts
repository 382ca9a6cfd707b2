import { html } from 'flexedge'
import { testimonialDefinition, testimonialsDefinition } from '../definitions/testimonials.ts'
import { picture } from '../parts/picture.ts'
import { section } from './section.ts'

/**
 * A section of `testimonial` blocks.
 *
 * @example
 * ```json
 * [
 *   { "type": "testimonials", "fields": { "title": "What customers say" } },
 *   { "type": "testimonial", "depth": 1, "fields": { "text": "Superb work.", "name": "Ada" } }
 * ]
 * ```
 */
export const testimonials = testimonialsDefinition.with({
  render: (block, ctx) => section(ctx.tag('section'), 'fx-testimonials', block, ctx.children),
})

/**
 * One quote in `testimonials`, with the name, role and portrait of its author.
 *
 * @example
 * ```json
 * [
 *   { "type": "testimonials" },
 *   { "type": "testimonial", "depth": 1, "fields": { "text": "Superb.", "role": "Architect" } }
 * ]
 * ```
 */
export const testimonial = testimonialDefinition.with({
  render({ text, name, role, image }, ctx) {
    if (!text && !name && !role && !image) return null
    const tag = ctx.tag('figure').addClass('fx-testimonial')
    const source =
      (name || role || image) &&
      html`<figcaption>${image && picture(image, '48px', 1)}<span>${name && html`<strong>${name}</strong>`} ${role}</span></figcaption>`
    return html`${tag.open()}<blockquote><p>${text}</p></blockquote>${source}${tag.close()}`
  },
})
