import { html } from 'flexedge'
import { downloadDefinition, sizeOf } from '../definitions/download.ts'

export const download = downloadDefinition.with({
  render({ file, text }, ctx) {
    if (!file) return null
    const tag = ctx.tag('p').addClass('fx-download')
    return html`${tag.open()}<a href="${file.url}" type="${file.type}">${text || file.name}</a> <small>(${file.extension.toUpperCase()}, ${sizeOf(file.bytes, ctx.language)})</small>${tag.close()}`
  },
})
