import { html } from 'flexedge'
import { mapDefinition, mapScript } from '../../blocks/definitions/map.ts'

/**
 * A Leaflet map that loads after a click, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [map] })
 */
export const map = mapDefinition.with({
  assets: [
    html`<style>.fx-map{display:grid;place-content:center;justify-items:center;height:360px;background:#8882;text-align:center;isolation:isolate}.fx-map>p{margin:1em}</style>`,
    mapScript,
  ],
  render({ markers, zoom }, ctx) {
    if (!markers?.length) return null
    const { library, tiles, credit, button, notice } = ctx.settings
    const data = JSON.stringify({ library, tiles, credit: String(credit), zoom, markers })
    const tag = ctx.tag('div').addClass('fx-map uk-margin').setAttribute('data-map', data)
    return html`${tag.open()}<button type="button" class="uk-button uk-button-primary">${button}</button><p>${notice}</p>${tag.close()}`
  },
})
