import { defineBlock, field, html, raw } from 'flexedge'
import * as v from 'valibot'
import { contentRenderer } from '../renderers/content.ts'

const degrees = (title: string, most: number): v.GenericSchema<number> =>
  v.pipe(v.number(), v.minValue(-most), v.maxValue(most), v.title(title))
const markersSchema = v.array(
  v.strictObject({
    title: v.string(),
    lat: degrees('Latitude', 90),
    lng: degrees('Longitude', 180),
  }),
)

// The click is handled in the browser, so every visitor gets the same, cacheable page.
const SCRIPT = `
let leaflet
const add = (name, properties) => new Promise((onload, onerror) =>
  document.head.append(Object.assign(document.createElement(name), properties, { onload, onerror })))
document.addEventListener('click', async ({ target }) => {
  const box = target.closest('.fx-map > button')?.parentElement
  if (!box) return
  const { library, tiles, credit, zoom, markers } = JSON.parse(box.dataset.map)
  leaflet ??= Promise.all([add('script', { src: library + 'leaflet.js' }), add('link', { rel: 'stylesheet', href: library + 'leaflet.css' })])
  try { await leaflet } catch { leaflet = undefined; return }
  if (!box.querySelector(':scope > button')) return
  box.replaceChildren()
  const map = L.map(box).fitBounds(markers.map(({ lat, lng }) => [lat, lng]), { maxZoom: zoom, padding: [40, 40] })
  L.tileLayer(tiles, { attribution: credit }).addTo(map)
  for (const { title, lat, lng } of markers) {
    L.marker([lat, lng], { title, alt: title }).bindPopup(Object.assign(document.createElement('span'), { textContent: title })).addTo(map)
  }
  box.focus()
})`

export const mapScript = html`<script type="module">${raw(SCRIPT)}</script>`

/** A Leaflet map. Nothing is fetched from the tile server until the visitor asks for it. */
export const mapDefinition = defineBlock({
  name: 'map',
  title: 'Map',
  icon: 'location',
  palette: { group: 'Media', synonyms: ['location', 'address'] },
  renderer: contentRenderer,
  summary: '{label} [• {markers*title}]',
  fields: {
    markers: field.json({ label: 'Markers', schema: markersSchema }),
    zoom: field.number({
      label: 'Closest zoom',
      min: 1,
      max: 19,
      integer: true,
      default: 14,
      columnWidth: 50,
    }),
  },
  settings: {
    library: field.url({ default: '/assets/leaflet/' }),
    tiles: field.url({ default: 'https://tile.openstreetmap.org/{z}/{x}/{y}.png' }),
    credit: field.richTextLine({
      default: '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
      translations: {
        de: '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a>-Mitwirkende',
      },
    }),
    button: field.text({ default: 'Show the map', translations: { de: 'Karte anzeigen' } }),
    notice: field.text({
      default: 'It is loaded from OpenStreetMap, which then sees your IP address.',
      translations: {
        de: 'Sie wird von OpenStreetMap geladen, das dabei Ihre IP-Adresse erfährt.',
      },
    }),
  },
  searchText: (block, index) => index.add(...(block.markers ?? []).map(({ title }) => title)),
})
