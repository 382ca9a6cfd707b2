/** How the files of a folder become a tree of pages. Their paths are relative, with "/" between names. */

import type { Language } from '../schema/languages.ts'
import { Languages } from '../schema/languages.ts'
import { literalName, nameFrom } from '../url/name-from.ts'
import { keyOf, lineage, namesOf, unescaped } from '../url/path.ts'
import type { Folder } from './file-page.ts'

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

const clashWith = (rival: string, key: string): string =>
  `would be the page ${key}, as ${rival} is: rename one`

type IsTaken = (key: string) => boolean

/** A page that was named by the rules of format 1 keeps that name. */
function nameBelow(parent: string, text: string, isTaken: IsTaken): string {
  const former = `${parent}${literalName(text)}/`
  return isTaken(former) ? former : `${parent}${nameFrom(text)}/`
}

/** `plain` gives a file's path without its language. */
function arrange(
  paths: readonly string[],
  root: string,
  plain: (file: string) => string,
  isTaken: IsTaken,
): Record<'files' | 'clashes', Map<string, string>> {
  const keyFor = (names: readonly string[]): string =>
    names.reduce((parent, name) => nameBelow(parent, name, isTaken), root)
  const rank = (file: string): number => INDEX_NAMES.indexOf(stemOf(plain(file)).toLowerCase())
  const files = new Map([[root, '/']])
  const clashes = new Map<string, string>()

  for (const file of inNaturalOrder(paths)) {
    const folders = file.split('/').slice(0, -1)
    for (let depth = 1; depth <= folders.length; depth++) {
      const names = folders.slice(0, depth)
      if (!files.has(keyFor(names))) files.set(keyFor(names), `${names.join('/')}/`)
    }
    const own = keyFor([...folders, stemOf(plain(file))])
    let key = rank(file) < 0 ? own : keyFor(folders)
    // A README beside an index is a page of its own.
    if (rank(file) === 2 && !files.get(key)?.endsWith('/')) key = own
    const rival = files.get(key)
    if (rival && !rival.endsWith('/')) clashes.set(file, clashWith(rival, key))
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
function pageFinder(
  files: ReadonlyMap<string, string>,
  plain: (file: string) => string,
): (path: string) => string | undefined {
  return finder(
    [...files].flatMap(([key, given]) => {
      const file = plain(given)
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

export interface TreeOptions {
  /** As in `createWorker`. A file such as `name.de.md` then goes into that language's branch. */
  languages?: Readonly<Record<string, string>>
  /** The paths of the translations that the root and the pages above it have, by their keys. */
  translations?: ReadonlyMap<string, readonly string[]>
  /** Whether the site has a page at a key. */
  isTaken?: IsTaken
}

const LANGUAGE_SUFFIX = /(?<=[^/])\.([a-z]{2}(?:[-_][a-z]+)*)(?=\.(?:md|markdown|json)$)/i

/** The files of one language. */
interface Branch {
  root: string
  files: ReadonlyMap<string, string>
  find(path: string): string | undefined
}

/** The pages that some files become. A page's key is its path with a closing slash. */
export class FileTree {
  /** By page key, parents and originals first. A folder that has no index file is given with a closing slash. */
  readonly files = new Map<string, string>()
  /** Files that would be the same page as another, each with the reason. */
  readonly clashes = new Map<string, string>()
  /** The image file that a link's target means. */
  readonly findImage: (path: string) => string | undefined
  readonly #languages: Languages
  /** That of the root comes first. */
  readonly #branches = new Map<Language, Branch>()

  /** `root` is the key of the page that the folder itself becomes. */
  constructor(
    paths: readonly string[],
    root: string,
    { languages: declared, translations, isTaken = () => false }: TreeOptions = {},
  ) {
    const languages = new Languages(declared)
    const own = languages.at(root)
    this.#languages = languages
    const plain = (file: string): string => this.#plain(file)
    const byLanguage = Map.groupBy(
      paths.filter((path) => PAGE_FILE.test(path)),
      (file) => this.#languageOf(file) ?? own,
    )
    /** Below the translation of the nearest page that has one. */
    function rootIn(language: Language): string {
      const found = lineage(root).flatMap((key) =>
        (translations?.get(key) ?? [])
          .map(keyOf)
          .filter((other) => languages.at(other) === language)
          .map((other) => other + root.slice(key.length)),
      )
      return found.at(-1) ?? languages.counterpart(root, language)
    }
    for (const language of new Set([
      own,
      ...languages.all.filter((each) => byLanguage.has(each)),
    ])) {
      const place = language === own ? root : rootIn(language)
      const { files, clashes } = arrange(byLanguage.get(language) ?? [], place, plain, isTaken)
      this.#branches.set(language, { root: place, files, find: pageFinder(files, plain) })
      for (const [file, reason] of clashes) this.clashes.set(file, reason)
      for (const [key, file] of files) {
        const rival = this.files.get(key)
        if (!rival || rival.endsWith('/')) this.files.set(key, file)
        else if (!file.endsWith('/')) this.clashes.set(file, clashWith(rival, key))
      }
    }
    this.findImage = finder(
      paths.filter((path) => IMAGE_FILE.test(path)).map((path) => [path, path]),
    )
  }

  /** The keys that the folder itself has, in each language of its files. */
  get roots(): string[] {
    return Array.from(this.#branches.values(), ({ root }) => root)
  }

  /** The keys of the pages that a link's target becomes, in all languages. */
  findVersions(path: string): string[] {
    return [...this.#branches.values()].flatMap(({ find }) => find(this.#plain(path)) ?? [])
  }

  /** The one in the language that the target names, or else in that of the page which links to it. */
  findPage(path: string, from = ''): string | undefined {
    const language = this.#languageOf(path) ?? this.#languages.at(from)
    return this.#branches.get(language)?.find(this.#plain(path)) ?? this.findVersions(path)[0]
  }

  /** What `toPage` needs to know of a page's language. */
  languageOf(key: string): Pick<Folder, 'original' | 'plainFile'> {
    const file = this.files.get(key) ?? ''
    const { root = '', files } = this.#branches.get(this.#languages.at(key)) ?? {}
    const [original = key] =
      files?.get(key) === file
        ? [...this.#branches.values()].flatMap((branch) => {
            const other = branch.root + key.slice(root.length)
            return branch.files.has(other) ? other : (branch.find(this.#plain(file)) ?? [])
          })
        : []
    // The empty page of a folder is no translation of a text.
    const isLinked =
      original !== key && (!file.endsWith('/') || this.files.get(original)?.endsWith('/'))
    return { plainFile: this.#plain(file), original: isLinked ? original : undefined }
  }

  #languageOf(file: string): Language | undefined {
    return this.#languages.areDeclared
      ? this.#languages.named(LANGUAGE_SUFFIX.exec(file)?.[1] ?? '')
      : undefined
  }

  #plain(file: string): string {
    return this.#languageOf(file) ? file.replace(LANGUAGE_SUFFIX, '') : file
  }

  /** The files of a page and of its ancestors, where they have one. */
  filesDownTo(key: string): string[] {
    return lineage(key).flatMap((each) => this.files.get(each) ?? [])
  }
}
