import { html } from 'flexedge'
import { featureDefinition, featuresDefinition } from '../../blocks/definitions/features.ts'
import { entryHeading } from '../../blocks/parts/intro.ts'
import { section, THIRDS } from './section.ts'

/**
 * A section of `feature` blocks, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [features, feature] })
 */
export const features = featuresDefinition.with({
  render: (block, ctx) => section(ctx.tag('section'), THIRDS, block, ctx.children),
})

/**
 * One entry in `features`, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [feature, features] })
 */
export const feature = featureDefinition.with({
  render({ title, text, icon, link }, ctx) {
    const label = title || link?.title
    if (!label && !text && !icon) return null
    const [tag, heading] = [ctx.tag('div'), entryHeading(ctx).addClass('uk-h4 uk-margin-small')]
    const name = link?.hasUrl ? html`<a href="${link.url}">${label}</a>` : label
    const top =
      icon &&
      html`<img src="${icon.size(96, 96).url}" width="48" height="48" alt="${icon.alt}" loading="lazy">`
    return html`${tag.open()}<div>${top}${label && html`${heading.open()}${name}${heading.close()}`}${text && html`<p class="uk-margin-small">${text}</p>`}</div>${tag.close()}`
  },
})
