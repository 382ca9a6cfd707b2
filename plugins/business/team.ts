import { html } from 'flexedge'
import { personDefinition, teamDefinition } from '../../blocks/definitions/team.ts'
import { entryHeading } from '../../blocks/parts/intro.ts'
import { hrefOf } from '../../blocks/parts/links.ts'
import { picture } from '../../blocks/parts/picture.ts'
import { section } from './section.ts'

/**
 * A section of `person` blocks, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [team, person] })
 */
export const team = teamDefinition.with({
  render: (block, ctx) =>
    section(ctx.tag('section'), 'uk-child-width-1-2 uk-child-width-1-4@m', block, ctx.children),
})

/**
 * One member of a `team`, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [person, team] })
 */
export const person = personDefinition.with({
  render({ name, role, text, image, page, url }, ctx) {
    if (!name && !role && !text && !image) return null
    const [tag, heading] = [ctx.tag('div'), entryHeading(ctx).addClass('uk-h4 uk-margin-small')]
    const href = hrefOf({ page, url })
    return html`${tag.open()}${[
      image && picture(image, '(min-width: 960px) 25vw, 50vw', 4 / 5),
      name &&
        html`${heading.open()}${href ? html`<a href="${href}">${name}</a>` : name}${heading.close()}`,
      role && html`<p class="uk-text-small uk-margin-remove">${role}</p>`,
      text && html`<p class="uk-margin-small">${text}</p>`,
    ]}${tag.close()}`
  },
})
