import { html } from 'flexedge'
import {
  testimonialDefinition,
  testimonialsDefinition,
} from '../../blocks/definitions/testimonials.ts'
import { section, THIRDS } from './section.ts'

/**
 * A section of `testimonial` blocks, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [testimonials, testimonial] })
 */
export const testimonials = testimonialsDefinition.with({
  render: (block, ctx) => section(ctx.tag('section'), THIRDS, block, ctx.children),
})

/**
 * One quote in `testimonials`, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [testimonial, testimonials] })
 */
export const testimonial = testimonialDefinition.with({
  render({ text, name, role, image }, ctx) {
    if (!text && !name && !role && !image) return null
    const tag = ctx.tag('div')
    const portrait =
      image &&
      html`<img class="uk-border-circle uk-margin-small-right" src="${image.size(96, 96).url}" width="48" height="48" alt="${image.alt}" loading="lazy">`
    return html`${tag.open()}<figure class="uk-card uk-card-default uk-card-body"><blockquote><p>${text}</p></blockquote><figcaption>${portrait}${name && html`<strong>${name}</strong>`} ${role}</figcaption></figure>${tag.close()}`
  },
})
