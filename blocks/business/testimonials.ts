import { html } from 'flexedge'
import { testimonialDefinition, testimonialsDefinition } from '../definitions/testimonials.ts'
import { picture } from '../parts/picture.ts'
import { section } from './section.ts'

export const testimonials = testimonialsDefinition.with({
  render: (block, ctx) => section(ctx.tag('section'), 'fx-testimonials', block, ctx.children),
})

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
