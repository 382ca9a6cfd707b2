import { html } from 'flexedge'
import { personDefinition, teamDefinition } from '../definitions/team.ts'
import { entryHeading } from '../parts/intro.ts'
import { hrefOf } from '../parts/links.ts'
import { picture } from '../parts/picture.ts'
import { section } from './section.ts'

/**
 * A section of `person` blocks.
 *
 * @example
 * ```json
 * [
 *   { "type": "team", "fields": { "title": "Who we are" } },
 *   { "type": "person", "depth": 1, "fields": { "name": "Ada", "role": "Joiner" } }
 * ]
 * ```
 */
export const team = teamDefinition.with({
  render: (block, ctx) => section(ctx.tag('section'), 'fx-team', block, ctx.children),
})

/**
 * One member of a `team`. The name links to its `page`, or else to its `url`.
 *
 * @example
 * ```json
 * [
 *   { "type": "team" },
 *   { "type": "person", "depth": 1, "fields": { "name": "Ada", "url": "https://example.com/" } }
 * ]
 * ```
 */
export const person = personDefinition.with({
  render({ name, role, text, image, page, url }, ctx) {
    if (!name && !role && !text && !image) return null
    const [tag, heading] = [ctx.tag('div').addClass('fx-person'), entryHeading(ctx)]
    const href = hrefOf({ page, url })
    return html`${tag.open()}${[
      image && picture(image, '(min-width: 640px) 300px, 50vw', 4 / 5),
      name &&
        html`${heading.open()}${href ? html`<a href="${href}">${name}</a>` : name}${heading.close()}`,
      role && html`<p class="fx-role">${role}</p>`,
      text && html`<p>${text}</p>`,
    ]}${tag.close()}`
  },
})
