/** What the paths of a folder's files say. They are relative, with "/" between names. */
import { FILE_TYPES } from '../../core/media/file-types.ts'
import { namesOf } from '../../core/url/path.ts'

export const MARKDOWN_FILE = /\.(mdx?|markdown)$/i
export const PAGE_FILE = /\.(mdx?|markdown|json)$/i
export const IMAGE_FILE = /\.(jpe?g|png|gif|webp|avif|svg)$/i
/** Generators' files that tell of drafts and of the order of pages. Those of a project may be beside the folder with its pages. */
const SETTINGS_FILE =
  /^(?:\.\.\/)?(?:mkdocs\.ya?ml|\.eleventyignore|(?:\.eleventy|eleventy\.config|\.vitepress\/config)\.[cm]?[jt]s)$|^_config\.ya?ml$|^\.\.\/(?:hugo|config)\.(?:toml|ya?ml)$|^(?!\.\.).*(?:(?:\.meta|_category_)\.ya?ml|\.11tydata\.[cm]?js)$/
/** Where an address such as `/img/a.png` is looked for. */
export const STATIC_FOLDERS = [
  '',
  'static/',
  'public/',
  '../static/',
  '../public/',
  '../website/static/',
  '../../public/',
  '../../../public/',
]

export const isIgnored = (file: string): boolean =>
  /(^|\/)(\.(?!\.\/)|node_modules\/|__MACOSX\/)/.test(
    file.replace(/(?:\.meta\.ya?ml|\.eleventy[\w.]*|\.vitepress\/(?:config\.\w+)?)$/, ''),
  )

/** Whether it can be put in the library. */
export const isUpload = (file: string): boolean =>
  IMAGE_FILE.test(file) ||
  Object.hasOwn(FILE_TYPES, /\.(\w+)$/.exec(file)?.[1]?.toLowerCase() ?? '')

/** Whether `readMetadata` is to see it. */
export const hasMetadata = (file: string): boolean =>
  (PAGE_FILE.test(file) && !file.startsWith('../')) || SETTINGS_FILE.test(file)

/** Beside the folder, only generators' folders of static files count. */
const mayHoldUploads = (path: string): boolean =>
  !path.startsWith('../') || STATIC_FOLDERS.some((folder) => folder && path.startsWith(folder))

/**
 * Returns the role of a file in an import, or undefined if you can skip it. A `'source'` is a file
 * for `readMetadata`. An `'upload'` is a file that pages may show. A `'folder'`, whose path ends
 * with a slash, may hold either. Paths beside the folder start with `../`.
 *
 * @example
 * fileKind('guide/intro.md') // 'source'
 * fileKind('guide/oak.jpg') // 'upload'
 */
export function fileKind(path: string): 'source' | 'upload' | 'folder' | undefined {
  if (isIgnored(path)) return undefined
  if (path === '' || path.endsWith('/')) return mayHoldUploads(path) ? 'folder' : undefined
  if (hasMetadata(path)) return 'source'
  return isUpload(path) && mayHoldUploads(path) ? 'upload' : undefined
}

/** The name of a file or folder without its extension. */
export const stemOf = (file: string): string =>
  (namesOf(file).at(-1) ?? '').replace(PAGE_FILE, '').normalize()

/** With its closing slash, or '' at the top. */
export const folderOf = (file: string): string => file.slice(0, file.lastIndexOf('/') + 1)

/** "First steps" for `2019-06-01-first-steps` and `01_first_steps`. A name with spaces was meant to be read. */
export function titleFrom(name: string): string {
  if (/\s/.test(name) || !/\p{L}/u.test(name)) return name
  const words = name
    .replace(/^(?:\d{4}-\d\d-\d\d|\d{1,3})[-_]+(?=\p{L})/u, '')
    .replace(/[-_]+/g, ' ')
    .trim()
  return /^\S*\p{Lu}/u.test(words) ? words : words.replace(/^./u, (first) => first.toUpperCase())
}

export const inNaturalOrder = (files: Iterable<string>): string[] =>
  [...files].sort(new Intl.Collator('en', { numeric: true }).compare)

/** The file that a relative path in `file` names. `..` leads one that is outside. */
export function joinPath(file: string, path: string): string {
  const names = file.split('/').slice(0, -1)
  for (const name of namesOf(path)) {
    if (name === '..' && names.length > 0 && names.at(-1) !== '..') names.pop()
    else if (name !== '.') names.push(name)
  }
  return names.join('/')
}

/**
 * Finds files as the systems that people write on do: whatever the case, and however accents are stored.
 * After `*\/` it finds the nearest to the top whose path ends so.
 */
export function finder<Value>(
  entries: Iterable<readonly [string, Value]>,
): (path: string) => Value | undefined {
  const fold = (path: string): string => path.normalize().toLowerCase().replace(/\/$/, '')
  const exact = new Map(entries)
  const loose = new Map(Array.from(exact, ([path, value]) => [fold(path), value]))
  const lastName = (path: string): string => path.slice(path.lastIndexOf('/') + 1)
  const byName = Map.groupBy(
    [...loose.keys()].sort((a, b) => a.length - b.length),
    lastName,
  )
  return (path) => {
    const folded = fold(path)
    const anywhere =
      path.startsWith('*/') &&
      byName.get(lastName(folded))?.find((each) => `/${each}`.endsWith(folded.slice(1)))
    return exact.get(path) ?? loose.get(anywhere || folded)
  }
}
