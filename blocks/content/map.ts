import { html } from 'flexedge'
import { mapDefinition, mapScript } from '../definitions/map.ts'

/**
 * A Leaflet map with markers. It needs `npm install leaflet`. Its script and its tiles load only
 * after the visitor clicks.
 *
 * @example
 * ```json
 * { "type": "map", "fields": { "markers": [{ "title": "Shop", "lat": 51.5, "lng": -0.12 }] } }
 * ```
 */
export const map = mapDefinition.with({
  assets: [mapScript],
  render({ markers, zoom }, ctx) {
    if (!markers?.length) return null
    const { library, tiles, credit, button, notice } = ctx.settings
    const data = JSON.stringify({ library, tiles, credit: String(credit), zoom, markers })
    const tag = ctx.tag('div').addClass('fx-map').setAttribute('data-map', data)
    return html`${tag.open()}<button type="button" class="fx-button fx-button-primary">${button}</button><p>${notice}</p>${tag.close()}`
  },
})
