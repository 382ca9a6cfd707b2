import { readMetadata } from '../../src/importers/markdown/file-metadata.ts'
import { toPage } from '../../src/importers/markdown/file-page.ts'
import { FileTree } from '../../src/importers/markdown/file-tree.ts'
import { hasMetadata } from '../../src/importers/shared/file-names.ts'
import { parseKeyMap } from '../../src/importers/shared/key-map.ts'

const items = [
  { name: 'text', fields: [{ name: 'html', type: 'markup' }] },
  { name: 'page-list', fields: [] },
]
const fields = [
  { name: 'content', type: 'flex', items },
  { name: 'summary', type: 'textarea' },
  { name: 'byline', type: 'text' },
  { name: 'socialImage', type: 'image' },
  { name: 'tags', type: 'pages', templates: ['tag'] },
]
const templates = [
  { name: 'page', fields },
  { name: 'tag', fields: [] },
]

/** The pages that some files become at /x/, by their paths below it, and the notes on them. */
export async function readFolder(
  files,
  { keys = [], timeZone = 'UTC', taken = [], at = '/x/' } = {},
) {
  const bytesOf = (file) => new TextEncoder().encode(files[file])
  const options = { keys: parseKeyMap(keys) }
  const paths = Object.keys(files)
  const metadata = new Map(
    paths.filter(hasMetadata).map((file) => [file, readMetadata(file, bytesOf(file), options)]),
  )
  const tree = new FileTree(paths, at, {
    metadata,
    name: 'docs',
    isTaken: (key) => taken.includes(key),
  })
  const notes = tree.notes.map(({ place, message }) => `${place}: ${message}`)
  const pages = {}
  for (const [key, file] of tree.files) {
    const { page, ...more } = await toPage(
      key,
      file,
      file.endsWith('/') ? undefined : bytesOf(file),
      {
        ...options,
        ...tree.placementOf(key),
        site: { templates, timeZone },
        tags: new Map(),
        page: (path) => tree.findPage(path, key),
        anchor: (target, fragment) => tree.findAnchor(target, fragment),
        file: (path) => tree.findFile(path),
        upload: async (path) => `${'a'.repeat(32)}-${path.endsWith('.pdf') ? '9.pdf' : '1x1.png'}`,
        note: (_kind, message, line) => notes.push(`${file}${line ? `:${line}` : ''}: ${message}`),
      },
    )
    const html = page.fields?.content?.[0].fields.html
      ?.replace(/>\n+</g, '><')
      .replaceAll('a'.repeat(32), 'ID')
    pages[key.slice(at.length, -1)] = { ...page, ...more, html }
  }
  return { pages, notes, clashes: tree.clashes }
}

/** The same for one file. */
export async function readFile(text, name = 'a.md', options = {}) {
  const { pages, notes } = await readFolder({ [name]: text, 'dot.png': '' }, options)
  return { ...Object.values(pages).at(-1), notes }
}
