import { html } from 'flexedge'
import { featureDefinition, featuresDefinition } from '../definitions/features.ts'
import { entryHeading } from '../parts/intro.ts'
import { picture } from '../parts/picture.ts'
import { section } from './section.ts'

/**
 * A section of `feature` blocks.
 *
 * @example
 * ```json
 * [
 *   { "type": "features", "fields": { "title": "What we make" } },
 *   { "type": "feature", "depth": 1, "fields": { "title": "Tables" } },
 *   { "type": "feature", "depth": 1, "fields": { "title": "Chairs" } }
 * ]
 * ```
 */
export const features = featuresDefinition.with({
  render: (block, ctx) => section(ctx.tag('section'), 'fx-features', block, ctx.children),
})

/**
 * One entry in `features`, with a title, text, an icon and a link.
 *
 * @example
 * ```json
 * [
 *   { "type": "features" },
 *   { "type": "feature", "depth": 1, "fields": { "title": "Repairs", "link": "/contact/" } }
 * ]
 * ```
 */
export const feature = featureDefinition.with({
  render({ title, text, icon, link }, ctx) {
    const label = title || link?.title
    if (!label && !text && !icon) return null
    const [tag, heading] = [ctx.tag('div').addClass('fx-feature'), entryHeading(ctx)]
    const name = link?.hasUrl ? html`<a href="${link.url}">${label}</a>` : label
    return html`${tag.open()}${icon && picture(icon, '48px', 1)}${label && html`${heading.open()}${name}${heading.close()}`}${text && html`<p>${text}</p>`}${tag.close()}`
  },
})
