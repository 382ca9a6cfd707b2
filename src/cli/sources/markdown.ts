import { existsSync, readFileSync, statSync } from 'node:fs'
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { decode } from '../../import/decode.ts'
import {
  finder,
  IMAGE_FILE,
  inNaturalOrder,
  isIgnored,
  MARKDOWN_FILE,
  PAGE_FILE,
  stemOf,
} from '../../import/file-names.ts'
import {
  bodyFieldOf,
  type Folder,
  templateFor,
  textItemOf,
  toPage,
  toRichText,
  type WrittenPage,
} from '../../import/file-page.ts'
import type { TreeOptions } from '../../import/file-tree.ts'
import { FileTree, LANGUAGE_SUFFIX } from '../../import/file-tree.ts'
import { parseMarkdown, parseTagMap } from '../../import/markdown.ts'
import type { SiteDescription } from '../../schema/describe.ts'
import { languageName } from '../../schema/languages.ts'
import { keyOf, lineage, nameOf, pathOf } from '../../url/path.ts'
import { messageOf } from '../../utils/errors.ts'
import type { Client } from '../client.ts'
import { type CommandLine, Failure, UsageError } from '../command-line.ts'
import { filesIn } from '../files.ts'
import { progress } from '../progress.ts'
import { existingKeys, translationsAt } from './existing.ts'
import { collectImage, type ImageFile, type ImportSource, reading, sourceOf } from './source.ts'

/** One folder, or some files, relative to the nearest folder that holds them all. */
function locate(words: readonly string[]): { root: string; files: string[]; others: string[] } {
  const [first = ''] = words
  if (words.length === 1 && statSync(first).isDirectory()) {
    const others = filesIn(first, isIgnored)
    return {
      root: first,
      files: inNaturalOrder(others.filter((file) => PAGE_FILE.test(file))),
      others,
    }
  }
  const stray = words.find((word) => !PAGE_FILE.test(word))
  if (stray)
    throw new UsageError(`${stray} is not a Markdown or JSON file. A folder is imported by itself.`)
  let root = dirname(resolve(first))
  while (words.some((word) => relative(root, word).startsWith(`..${sep}`))) root = dirname(root)
  return {
    root: isAbsolute(first) ? root : relative('.', root),
    files: words.map((word) => relative(root, word).split(sep).join('/')),
    others: [],
  }
}

/** Runs `read` for each file, and fails with all that cannot be read, not only the first. */
async function readAll<T>(
  root: string,
  files: readonly string[],
  read: (file: string, index: number) => Promise<T>,
): Promise<T[]> {
  const results: T[] = []
  const problems: string[] = []
  for (const [index, file] of files.entries()) {
    progress(`Reading files: ${index} of ${files.length}`)
    try {
      results.push(await reading(join(root, file), () => read(file, index)))
    } catch (error) {
      if (!(error instanceof Failure)) throw error
      problems.push(error.message)
    }
  }
  if (problems.length > 0)
    throw new Failure('Nothing was imported, since some files cannot be read:', problems)
  return results
}

type Around = (file: string, page: Folder['page']) => Folder

/** Each file gives a heading with its name, and its text. */
async function asItems(
  root: string,
  files: readonly string[],
  key: string,
  around: Around,
): Promise<WrittenPage> {
  const template = await reading('The page', () => templateFor(around('', () => undefined)))
  const holder = bodyFieldOf(template)
  const [type, name = ''] = (holder && textItemOf(holder)) ?? []
  const heading = holder?.items
    ?.find((item) => item.name === 'heading')
    ?.fields.find((field) => field.type === 'text')
  if (!holder || !type || !heading)
    throw new Failure(
      `The template "${template.name}" has no flex field with the items "heading" and "text"`,
    )
  const find = finder(files.map((file) => [file, key]))
  const items = await readAll(root, files, async (file) => {
    const folder = around(file, find)
    const { matter, html } = parseMarkdown(decode(readFileSync(join(root, file)), folder.encoding))
    if (Object.keys(matter).length > 0) folder.note('Its front matter has no place in an item')
    return [
      { type: 'heading', fields: { [heading.name]: stemOf(file) } },
      { type, fields: { [name]: await toRichText(file, html, folder) } },
    ]
  })
  return {
    path: pathOf(key),
    template: template.name,
    title: nameOf(key) || 'Home',
    fields: { [holder.name]: items.flat() },
  }
}

/** Only its items are replaced. */
async function ontoExisting(client: Client, page: WrittenPage): Promise<WrittenPage> {
  const old = await client
    .call<WrittenPage>('GET', `/pages${encodeURI(page.path)}`)
    .catch((error) => (error.status === 404 ? undefined : Promise.reject(error)))
  if (!old || old.template !== page.template)
    return { ...page, title: old?.title ?? page.title, status: old?.status }
  return {
    ...page,
    title: old.title,
    status: old.status,
    fields: { ...Object(old.fields), ...Object(page.fields) },
  }
}

async function treeOf(
  client: Client,
  files: readonly string[],
  root: string,
  languages: TreeOptions['languages'],
): Promise<FileTree> {
  const keysBy = (isTaken: TreeOptions['isTaken']): Set<string> =>
    new Set(new FileTree(files, root, { languages, isTaken }).files.keys())
  const fresh = keysBy(() => false)
  const taken = await existingKeys(client, [...keysBy(() => true).difference(fresh)])
  const options = { languages, isTaken: (key: string) => taken.has(key) }
  const tree = new FileTree(files, root, options)
  if (tree.roots.length === 1) return tree
  const plainFiles = Array.from(tree.files.keys(), (key) => tree.languageOf(key).plainFile ?? '')
  const places = [...lineage(root), ...new FileTree(plainFiles, root, options).files.keys()]
  return new FileTree(files, root, {
    ...options,
    translations: await translationsAt(client, places),
  })
}

export async function markdownSource(
  client: Client,
  { words, options }: CommandLine,
): Promise<ImportSource> {
  const { root, files, others } = locate(words)
  if (files.length === 0) throw new Failure(`${root} has no Markdown or JSON files`)
  if (options.items && !options.at) throw new UsageError('--items needs --at, the path of the page')
  const key = keyOf(options.at ?? '/')
  const { templates, languages } = await client.call<SiteDescription>('GET', '/schema')
  let tags: Folder['tags']
  try {
    tags = parseTagMap(options.tags ?? [])
  } catch (error) {
    throw new UsageError(messageOf(error))
  }

  const notes: string[] = []
  const images = new Map<string, ImageFile>()
  const findImage = finder(others.map((file) => [file, file]))
  const around: Around = (file, page) => ({
    templates,
    tags,
    page,
    template: options.template,
    encoding: options.encoding,
    note: (message) => notes.push(`${join(root, file)}: ${message}`),
    async image(wanted) {
      const path = join(root, findImage(wanted) ?? wanted)
      if (!IMAGE_FILE.test(path) || !existsSync(path)) return undefined
      return collectImage(images, { name: nameOf(`/${wanted}/`).normalize() }, () =>
        readFileSync(path),
      )
    },
  })

  const tree = await treeOf(client, options.items ? [] : files, key, languages)
  if (tree.clashes.size > 0)
    throw new Failure(
      'Nothing was imported:',
      Array.from(tree.clashes, ([file, message]) => `${join(root, file)} ${message}`),
    )
  // The pages above it are made where they are missing, as folders are.
  const entries = [
    ...Array.from(
      new Set(tree.roots.flatMap((each) => lineage(each).slice(0, -1))).difference(tree.files),
      (above) => [above, '/'],
    ),
    ...(options.items ? [] : tree.files),
  ] as [string, string][]
  const templatesAt = new Map<unknown, string>()
  const pages = await readAll(
    root,
    entries.map(([, file]) => file),
    async (file, index) => {
      const [own = ''] = entries[index] ?? []
      const language = tree.languageOf(own)
      const folder = around(file, (path) => tree.findPage(path, own))
      const stray = languages && LANGUAGE_SUFFIX.exec(language.plainFile ?? '')?.[1]
      if (stray && /^[a-z]{2}$/.test(stray) && languageName(stray) !== stray)
        folder.note(`The site does not have the language "${stray}", so it is no translation`)
      const page = await toPage(
        own,
        file,
        file.endsWith('/') ? undefined : readFileSync(join(root, file)),
        {
          ...folder,
          ...language,
          template: templatesAt.get(language.original) ?? folder.template,
        },
      )
      if (!file.endsWith('/')) templatesAt.set(own, String(page.template))
      return page
    },
  )
  if (options.items)
    pages.push(
      await ontoExisting(
        client,
        await asItems(
          root,
          files.filter((file) => MARKDOWN_FILE.test(file)),
          key,
          around,
        ),
      ),
    )

  const existing = await existingKeys(
    client,
    entries.flatMap(([each, file]) => (file.endsWith('/') ? each : [])),
  )
  return {
    ...sourceOf(
      pages.filter(({ path }) => !existing.has(keyOf(path))),
      notes,
      images.values(),
    ),
    // With the folders, whose pages an earlier run may have made.
    fingerprint: sourceOf(pages).fingerprint,
    fileOf: (path) => (options.items ? undefined : join(root, tree.files.get(keyOf(path)) ?? '')),
  }
}
