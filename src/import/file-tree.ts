/** How the files of a folder become a tree of pages. Their paths are relative, with "/" between names. */

import { nameFrom } from '../url/name-from.ts'
import { joinNames, lineage, namesOf, unescaped } from '../url/path.ts'

export const MARKDOWN_FILE = /\.(md|markdown)$/i
export const PAGE_FILE = /\.(md|markdown|json)$/i
export const IMAGE_FILE = /\.(jpe?g|png|gif|webp|avif|svg)$/i
const INDEX_NAMES = ['index', '_index', 'readme']

export const isIgnored = (file: string): boolean =>
  /(^|\/)(\.|node_modules\/|__MACOSX\/)/.test(file)

/** Whether a file is a page or an image. */
export const isContentFile = (file: string): boolean =>
  PAGE_FILE.test(file) || IMAGE_FILE.test(file)

/** The name of a file or folder without its ending. */
export const stemOf = (file: string): string =>
  (namesOf(file).at(-1) ?? '').replace(PAGE_FILE, '').normalize()

export const inNaturalOrder = (files: Iterable<string>): string[] =>
  [...files].sort(new Intl.Collator('en', { numeric: true }).compare)

function arrange(paths: readonly string[], root: string): Pick<FileTree, 'files' | 'clashes'> {
  const keyFor = (names: readonly string[]): string =>
    root + joinNames(names.map(nameFrom)).slice(1)
  const rank = (file: string): number => INDEX_NAMES.indexOf(stemOf(file).toLowerCase())
  const files = new Map([[root, '/']])
  const clashes = new Map<string, string>()

  for (const file of inNaturalOrder(paths.filter((path) => PAGE_FILE.test(path)))) {
    const folders = file.split('/').slice(0, -1)
    for (let depth = 1; depth <= folders.length; depth++) {
      const names = folders.slice(0, depth)
      if (!files.has(keyFor(names))) files.set(keyFor(names), `${names.join('/')}/`)
    }
    const own = keyFor([...folders, stemOf(file)])
    let key = rank(file) < 0 ? own : keyFor(folders)
    // A README beside an index is a page of its own.
    if (rank(file) === 2 && !files.get(key)?.endsWith('/')) key = own
    const rival = files.get(key)
    if (rival && !rival.endsWith('/'))
      clashes.set(file, `would be the page ${key}, as ${rival} is: rename one`)
    else files.set(key, file)
  }
  return { files, clashes }
}

/** The file that a relative URL in `file` names, and its query and fragment. `..` leads one that is outside. */
export function resolveLink(
  file: string,
  url: string,
): { target: string; suffix: string } | undefined {
  const [, path = '', suffix = ''] = /^([^?#]*)(.*)$/s.exec(url) ?? []
  if (!path || /^(\/|[a-z][a-z\d+.-]*:)/i.test(path)) return undefined
  const names = file.split('/').slice(0, -1)
  for (const name of namesOf(unescaped(path).replaceAll('\\', '/'))) {
    if (name === '..' && names.length > 0 && names.at(-1) !== '..') names.pop()
    else if (name !== '.') names.push(name)
  }
  return { target: names.join('/'), suffix }
}

/** Finds files as the systems that people write on do: whatever the case, and however accents are stored. */
export function finder<Value>(
  entries: Iterable<readonly [string, Value]>,
): (path: string) => Value | undefined {
  const fold = (path: string): string => path.normalize().toLowerCase().replace(/\/$/, '')
  const exact = new Map(entries)
  const loose = new Map(Array.from(exact, ([path, value]) => [fold(path), value]))
  return (path) => exact.get(path) ?? loose.get(fold(path))
}

/** The key of the page that a link leads to. It may leave the file's ending out. */
function pageFinder(files: FileTree['files']): (path: string) => string | undefined {
  return finder(
    [...files].flatMap(([key, file]) => {
      const isIndex =
        INDEX_NAMES.includes(stemOf(file).toLowerCase()) &&
        !key.endsWith(`/${nameFrom(stemOf(file))}/`)
      const aliases = [
        file.replace(PAGE_FILE, ''),
        ...(isIndex ? [file.replace(/[^/]*$/, '')] : []),
      ]
      return [...aliases, file].map((path) => [path, key] as const)
    }),
  )
}

/** The pages that some files become. A page's key is its path with a closing slash. */
export class FileTree {
  /** By page key, parents first. A folder that has no index file is given with a closing slash. */
  readonly files: ReadonlyMap<string, string>
  /** Files that would be the same page as another, each with the reason. */
  readonly clashes: ReadonlyMap<string, string>
  /** The key of the page that a link's target becomes. */
  readonly findPage: (path: string) => string | undefined
  /** The image file that a link's target means. */
  readonly findImage: (path: string) => string | undefined

  /** `root` is the key of the page that the folder itself becomes. */
  constructor(paths: readonly string[], root: string) {
    const { files, clashes } = arrange(paths, root)
    this.files = files
    this.clashes = clashes
    this.findPage = pageFinder(files)
    this.findImage = finder(
      paths.filter((path) => IMAGE_FILE.test(path)).map((path) => [path, path]),
    )
  }

  /** The files of a page and of its ancestors, where they have one. */
  filesDownTo(key: string): string[] {
    return lineage(key).flatMap((each) => this.files.get(each) ?? [])
  }
}
