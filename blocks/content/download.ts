import { html } from 'flexedge'
import { downloadDefinition, sizeOf } from '../definitions/download.ts'

/**
 * A link to a file, followed by the file's type and size. Its text defaults to the file's name.
 *
 * @example
 * ```json
 * { "type": "download", "fields": {
 *   "file": { "id": "0123456789abcdef0123456789abcdef-48213.pdf", "name": "prices.pdf" },
 *   "text": "Our price list"
 * } }
 * ```
 */
export const download = downloadDefinition.with({
  render({ file, text }, ctx) {
    if (!file) return null
    const tag = ctx.tag('p').addClass('fx-download')
    return html`${tag.open()}<a href="${file.url}" type="${file.type}">${text || file.name}</a> <small>(${file.extension.toUpperCase()}, ${sizeOf(file.bytes, ctx.language)})</small>${tag.close()}`
  },
})
