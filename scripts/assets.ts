// Gathers the example site's static files, its own and those from npm, where wrangler serves them.
import { cpSync } from 'node:fs'

const OUTPUT = 'dist/public'

cpSync('site/public', OUTPUT, { recursive: true })
cpSync('node_modules/uikit/dist/css/uikit.min.css', `${OUTPUT}/assets/uikit.min.css`)
cpSync('node_modules/uikit/dist/js/uikit.min.js', `${OUTPUT}/assets/uikit.min.js`)
for (const part of ['leaflet.js', 'leaflet.css', 'images']) {
  cpSync(`node_modules/leaflet/dist/${part}`, `${OUTPUT}/assets/leaflet/${part}`, {
    recursive: true,
  })
}
