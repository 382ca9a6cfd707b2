// Takes the pictures of the README and the editors' guide. `npm run pictures` takes all of them,
// and `npm run pictures -- history access` only those that it names.

import { launchBrowser } from '../support/browser.ts'
import { setup } from '../support/build-assets.ts'
import { startBuiltSite } from '../support/built-site.ts'
import { guidePictures } from './pictures/guide.ts'
import { readmePictures } from './pictures/readme.ts'

const pictures = { ...readmePictures, ...guidePictures }
const names = process.argv.slice(2)
const unknown = names.filter((name) => !Object.hasOwn(pictures, name))
if (unknown.length > 0) {
  console.error(`No such picture: ${unknown.join(', ')}`)
  console.error(`Choose from: ${Object.keys(pictures).join(', ')}`)
  process.exit(1)
}

setup()
const browser = await launchBrowser()
const sites = new Map()

/** Starts a starter's site when a picture first needs it. */
async function starter(name) {
  if (!sites.has(name)) sites.set(name, await startBuiltSite(`starters/${name}/site`))
  return sites.get(name)
}

try {
  for (const [name, take] of Object.entries(pictures)) {
    if (names.length > 0 && !names.includes(name)) continue
    console.log(name)
    await take({ browser, starter })
    for (const context of browser.contexts()) await context.close()
  }
} finally {
  await browser.close()
  for (const site of sites.values()) await site.stop()
}
