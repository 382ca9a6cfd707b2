/** A folder of Markdown as pages. */

import { existsSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import type { SiteDescription } from '../../core/schema/describe.ts'
import { nameFrom } from '../../core/url/name-from.ts'
import { keyOf, lineage, parentKey } from '../../core/url/path.ts'
import { Failure, UsageError } from '../../core/utils/failure.ts'
import { existingKeys, templatesAt, translationsAt } from '../shared/existing.ts'
import { hasMetadata, MARKDOWN_FILE, PAGE_FILE } from '../shared/file-names.ts'
import { isFolder } from '../shared/file-system.ts'
import type { ImportInput, SiteApi } from '../shared/input.ts'
import { type ImportSource, sourceOf, withoutIdle } from '../shared/source.ts'
import { asBlocks, ontoExisting } from './blocks.ts'
import { readMetadata } from './file-metadata.ts'
import { type FilePage, toPage } from './file-page.ts'
import { FileTree, type TreeOptions } from './file-tree.ts'
import { contentFolderOf, locate } from './locate.ts'
import { BadFiles, FolderReader } from './reader.ts'
import { TreeSettings } from './tree-settings.ts'

/** A name depends on which pages the site has, and so do the names below it. */
async function treeOf(
  client: SiteApi,
  files: readonly string[],
  root: string,
  given: TreeOptions,
): Promise<FileTree> {
  const asked = new Set<string>()
  let [known, taken] = [new Set<string>(), new Set<string>()]
  const options = { ...given, isTaken: (key: string) => asked.add(key) && taken.has(key) }
  let tree = new FileTree(files, root, options)
  while (asked.size > known.size) {
    const found = await existingKeys(client, [...asked.difference(known)])
    known = new Set(asked)
    taken = taken.union(found)
    if (found.size > 0) tree = new FileTree(files, root, options)
  }
  if (tree.roots.length === 1) return tree

  const plainFiles = Array.from(tree.files.keys(), (key) => tree.placementOf(key).plainFile ?? '')
  const baseKeys = [...lineage(root), ...new FileTree(plainFiles, root, options).files.keys()]
  return new FileTree(files, root, {
    ...options,
    translations: await translationsAt(client, baseKeys),
  })
}

/** Of a generator's project, only the folder with its pages is read, unless an earlier import has read it all. */
async function contentOf(
  client: SiteApi,
  [first = '', ...more]: readonly string[],
  key: string,
): Promise<string | undefined> {
  const content = more.length === 0 && isFolder(first) ? contentFolderOf(first) : undefined
  const former =
    content &&
    `${key}${content
      .split('/')
      .map((name) => nameFrom(name))
      .join('/')}/`
  return former &&
    !existsSync(join(first, content, content)) &&
    (await existingKeys(client, [former])).size > 0
    ? undefined
    : content
}

/** `bad` has the files to leave out, each with its reason. */
export async function markdownSource(
  client: SiteApi,
  input: ImportInput,
  bad: ReadonlyMap<string, string>,
): Promise<ImportSource> {
  const { paths, options, progress } = input
  if (options.blocks && !options.at)
    throw new UsageError('--blocks needs --at, the path of the page')
  const key = keyOf(options.at ?? '/')
  const located = locate(input, await contentOf(client, paths, key))
  const site = await client.call<SiteDescription>('GET', '/schema')
  const reader = new FolderReader(located, site, input)
  const files = located.files.filter((file) => !bad.has(reader.pathOf(file)))
  if (!files.some((file) => PAGE_FILE.test(file)))
    throw new Failure(
      `${located.root} has no Markdown or JSON files${bad.size > 0 ? ' that can be read' : ''}`,
    )
  for (const [place, reason] of bad)
    reader.notes.push({ kind: 'skipped', place, message: `It ${reason}` })

  // A file that is left out may still say that others are drafts.
  const metadata = new Map(
    [...located.files, ...located.excluded].filter(hasMetadata).map((file, index, all) => {
      progress(`Looking through files: ${index} of ${all.length}`)
      return [
        file,
        readMetadata(file, reader.read(file), { keys: reader.keys, encoding: options.encoding }),
      ]
    }),
  )
  const tree = await treeOf(client, options.blocks ? [] : files, key, {
    languages: site.languages,
    metadata,
    name: basename(resolve(located.root)),
  })
  if (tree.clashes.size > 0)
    throw new BadFiles(
      new Map(Array.from(tree.clashes, ([file, reason]) => [reader.pathOf(file), reason])),
    )
  for (const note of tree.notes) reader.notes.push({ ...note, place: reader.pathOf(note.place) })

  // The pages above it are made where they are missing, as folders are.
  const above = new Set(tree.roots.flatMap((each) => lineage(each).slice(0, -1))).difference(
    tree.files,
  )
  const entries = [
    ...Array.from(above, (each) => [each, '/'] as const),
    ...(options.blocks ? [] : tree.files),
  ]
  const existing = await templatesAt(
    client,
    entries.flatMap(([each, file]) => (file.endsWith('/') ? each : [])),
  )
  const templates = new Map<unknown, string>(existing)
  const made = await reader.each(
    entries.map(([, file]) => file),
    async (file, index): Promise<FilePage> => {
      const [own = ''] = entries[index] ?? []
      const placement = tree.placementOf(own)
      const result = await toPage(own, file, file.endsWith('/') ? undefined : reader.read(file), {
        ...reader.folderFor(file, (path) => tree.findFile(path)),
        ...placement,
        page: (path) => tree.findPage(path, own),
        anchor: (page, fragment) => tree.findAnchor(page, fragment),
        template:
          (!tree.files.get(placement.original ?? '')?.endsWith('/') &&
            !above.has(placement.original ?? '') &&
            templates.get(placement.original)) ||
          options.template,
        parentTemplate: templates.get(parentKey(own)),
      })
      if (!templates.has(own)) templates.set(own, String(result.page.template))
      return result
    },
  )

  // The site puts a page without a position after those that it has seen. Of those, the newest come first.
  const pages = made
    .map(({ page }) => page)
    .sort(
      (a, b) =>
        Number(a.sort === undefined) - Number(b.sort === undefined) ||
        String(b.created ?? '').localeCompare(String(a.created ?? '')),
    )
  if (options.blocks)
    pages.push(
      await ontoExisting(
        client,
        await asBlocks(
          reader,
          files.filter((file) => MARKDOWN_FILE.test(file)),
          key,
          new TreeSettings(files, metadata),
        ),
      ),
    )
  const needed = new Map(
    made
      .flatMap((each) => each.needed)
      .toReversed()
      .sort((a, b) => Number(!a.status) - Number(!b.status))
      .map((page) => [keyOf(page.path), page]),
  )
  const isThere = (await existingKeys(client, [...needed.keys()])).union(existing)
  pages.push(...[...needed].flatMap(([each, page]) => (tree.files.has(each) ? [] : page)).reverse())
  const redirects = made.flatMap(({ page, redirects: old }) =>
    old.map((from) => ({ from, to: page.path })),
  )
  return {
    ...sourceOf(
      pages.filter(({ path }) => !isThere.has(keyOf(path))),
      [],
      reader.images.values(),
    ),
    // With the folders and tags, whose pages an earlier run may have made.
    fingerprint: sourceOf(pages).fingerprint,
    report: reader.notes,
    redirects: withoutIdle(redirects, pages, reader.notes),
    schedules: made.flatMap(({ page, publishAt }) =>
      publishAt ? { path: page.path, at: publishAt } : [],
    ),
    fileOf: (path) => {
      const file = options.blocks ? undefined : tree.files.get(keyOf(path))
      return file && reader.pathOf(file)
    },
  }
}
