import { html } from 'flexedge'
import { downloadDefinition, sizeOf } from '../../blocks/definitions/download.ts'

/**
 * A link to a file, with the file's type and size, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [download] })
 */
export const download = downloadDefinition.with({
  render({ file, text }, ctx) {
    if (!file) return null
    const tag = ctx.tag('p')
    return html`${tag.open()}<a href="${file.url}" type="${file.type}">${text || file.name}</a> <span class="uk-text-small">(${file.extension.toUpperCase()}, ${sizeOf(file.bytes, ctx.language)})</span>${tag.close()}`
  },
})
