import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import type { Manifest } from '../core/config/manifest.ts'
import { bundleAssets, bundleBlockStyles, HASHED_FOLDER } from './asset-bundle.ts'
import { MANIFEST_FILE } from './build/manifest.ts'
import { PACKAGE_ROOT } from './command-line.ts'
import { filesIn, writeChanged } from './files.ts'
import { seedAssets } from './seed-files.ts'

const HEADERS = `
/${HASHED_FOLDER}/*
  ! Cache-Control
  Cache-Control: public, max-age=31536000, immutable
/admin/*
  X-Content-Type-Options: nosniff
  Referrer-Policy: same-origin
/admin/
  Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' https:; media-src 'self' https:; connect-src 'self' https:; frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'
/admin/seed/*
  X-Robots-Tag: noindex
/admin/preview/
  Content-Security-Policy: script-src-attr 'none'; frame-ancestors 'self'
`

const OUTPUT = 'dist/public'

/** Each is a file or a folder, with its place in the output. The UIkit blocks' libraries come along where they are installed. */
const SOURCES = [
  ['node_modules/uikit/dist/css/uikit.min.css', 'assets/uikit.min.css'],
  ['node_modules/uikit/dist/css/uikit-rtl.min.css', 'assets/uikit-rtl.min.css'],
  ['node_modules/uikit/dist/js/uikit.min.js', 'assets/uikit.min.js'],
  ['node_modules/leaflet/dist/leaflet.js', 'assets/leaflet/leaflet.js'],
  ['node_modules/leaflet/dist/leaflet.css', 'assets/leaflet/leaflet.css'],
  ['node_modules/leaflet/dist/images', 'assets/leaflet/images/'],
  ['site/public', ''],
  [join(PACKAGE_ROOT, 'dist/admin'), 'admin/'],
] as const

/** Makes the output hold these files and no others. */
export async function assets(): Promise<undefined> {
  const [{ files, urls }, blockStyles] = await Promise.all([bundleAssets(), bundleBlockStyles()])
  if (!files.has('assets/blocks.css')) files.set('assets/blocks.css', blockStyles)
  for (const [from, to] of SOURCES.filter(([from]) => existsSync(from))) {
    const isFolder = to === '' || to.endsWith('/')
    for (const file of isFolder ? filesIn(from) : [''])
      files.set(to + file, readFileSync(join(from, file)))
  }
  const seed = await seedAssets()
  for (const [file, contents] of seed?.files ?? []) files.set(file, contents)
  files.set('_headers', Buffer.from(`${files.get('_headers') ?? ''}${HEADERS}`))
  for (const [file, contents] of files) writeChanged(join(OUTPUT, file), contents)
  for (const file of filesIn(OUTPUT))
    if (!files.has(file)) rmSync(join(OUTPUT, file), { force: true })
  writeChanged(MANIFEST_FILE, JSON.stringify({ assets: urls, seed: seed?.url } satisfies Manifest))
}
