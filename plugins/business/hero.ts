import { html, tag } from 'flexedge'
import { heroDefinition } from '../../blocks/definitions/hero.ts'
import { picture } from '../../blocks/parts/picture.ts'
import { intro } from './section.ts'

/**
 * The opening of a page, with buttons under it, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [hero, button] })
 */
export const hero = heroDefinition.with({
  render(block, ctx) {
    const { image, layout, level } = block
    const isSplit = layout.key === 'split'
    const outer = ctx.tag('section').addClass('uk-margin-large', !isSplit && 'uk-text-center')
    const words = html`${intro(block, tag(level.key).addClass('uk-heading-small'))}${ctx.children}`
    if (!image) return html`${outer.open()}${words}${outer.close()}`
    if (layout.key === 'cover')
      return html`${outer.addClass('uk-cover-container').open()}<img src="${image.size(1800).url}" alt="${image.alt}" data-uk-cover><div class="uk-position-relative uk-overlay-primary uk-light uk-padding-large">${words}</div>${outer.close()}`

    const options = { priority: level.key === 'h1' }
    const shown = isSplit
      ? picture(image, '(min-width: 960px) 50vw, 100vw', undefined, options)
      : picture(image, '100vw', 2, options)
    outer.addClass(
      'uk-grid uk-flex-middle',
      isSplit ? 'uk-child-width-1-2@m' : 'uk-child-width-1-1',
    )
    return html`${outer.setAttribute('data-uk-grid', true).open()}<div>${words}</div><div>${shown}</div>${outer.close()}`
  },
})
