/** How the files of a folder become a tree of pages. */

import type { Language } from '../schema/languages.ts'
import { Languages } from '../schema/languages.ts'
import { literalName, nameFrom } from '../url/name-from.ts'
import { keyOf, lineage, nameOf } from '../url/path.ts'
import { finder, IMAGE_FILE, inNaturalOrder, PAGE_FILE, stemOf } from './file-names.ts'
import type { Folder } from './file-page.ts'

const INDEX_NAMES = ['index', '_index', 'readme']

const clashWith = (rival: string, key: string): string =>
  `would be the page ${key}, as ${rival} is: rename one`

type IsTaken = (key: string) => boolean

/** A page that was named by the rules of format 1 keeps that name. */
function nameBelow(parent: string, text: string, isTaken: IsTaken): string {
  const former = `${parent}${literalName(text)}/`
  return isTaken(former) ? former : `${parent}${nameFrom(text)}/`
}

/** `keyFor` places the names of a file's path, and `plain` gives that path without its language. */
function arrange(
  paths: readonly string[],
  keyFor: (names: readonly string[]) => string,
  plain: (file: string) => string,
): Record<'files' | 'clashes', Map<string, string>> {
  const rank = (file: string): number => INDEX_NAMES.indexOf(stemOf(plain(file)).toLowerCase())
  const files = new Map([[keyFor([]), '/']])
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
  /** The paths of the translations that pages have on the site, by their keys. Files go there, or below. */
  translations?: ReadonlyMap<string, readonly string[]>
  /** Whether the site has a page at a key. */
  isTaken?: IsTaken
}

export const LANGUAGE_SUFFIX = /(?<=[^/])\.([a-z]{2}(?:[-_][a-z]+)*)(?=\.(?:md|markdown|json)$)/i

/** Gives the key in one language for some names below the root. `places` gets each key's place in the root's language. */
function placer(
  root: string,
  languages: Languages,
  language: Language,
  { translations, isTaken = () => false }: TreeOptions,
  places: Map<string, string>,
): (names: readonly string[]) => string {
  const isOwn = language === languages.at(root)
  const keyAt = (place: string, byName: string): string => {
    const key = isOwn
      ? place
      : (translations
          ?.get(place)
          ?.map(keyOf)
          .find((other) => languages.at(other) === language) ?? byName)
    places.set(key, place)
    return key
  }
  const ownRoot = languages
    .lineage(root)
    .reduce(
      (parent, place) => keyAt(place, parent ? `${parent}${nameOf(place)}/` : language.root),
      '',
    )
  return (names) => {
    let [place, key] = [root, ownRoot]
    for (const name of names) {
      place = nameBelow(place, name, isTaken)
      key = keyAt(place, nameBelow(key, name, isTaken))
    }
    return key
  }
}

/** The pages that some files become. A page's key is its path with a closing slash. */
export class FileTree {
  /** By page key, parents and originals first. A folder that has no index file is given with a closing slash. */
  readonly files = new Map<string, string>()
  /** Files that would be the same page as another, each with the reason. */
  readonly clashes = new Map<string, string>()
  /** The image file that a link's target means. */
  readonly findImage: (path: string) => string | undefined
  /** The keys that the folder itself has, in each language of its files. */
  readonly roots: string[] = []
  readonly #languages: Languages
  /** For each language, the key of the page that a path becomes. That of the root comes first. */
  readonly #finders = new Map<Language, (path: string) => string | undefined>()
  /** The key of each translation's original. */
  readonly #originals = new Map<string, string>()

  /** `root` is the key of the page that the folder itself becomes. */
  constructor(paths: readonly string[], root: string, options: TreeOptions = {}) {
    const languages = new Languages(options.languages)
    this.#languages = languages
    const own = languages.at(root)
    const plain = (file: string): string => this.#plain(file)
    const byLanguage = Map.groupBy(
      paths.filter((path) => PAGE_FILE.test(path)),
      (file) => this.#languageOf(file) ?? own,
    )
    /** The first page that is made for each place in the root's language. */
    const firsts = new Map(lineage(root).map((key) => [key, key]))
    for (const language of new Set([
      own,
      ...languages.all.filter((each) => byLanguage.has(each)),
    ])) {
      const places = new Map<string, string>()
      const keyFor = placer(root, languages, language, options, places)
      const { files, clashes } = arrange(byLanguage.get(language) ?? [], keyFor, plain)
      this.roots.push(keyFor([]))
      this.#finders.set(language, pageFinder(files, plain))
      for (const [file, reason] of clashes) this.clashes.set(file, reason)
      for (const [key, file] of files) {
        const rival = this.files.get(key)
        if (!rival || rival.endsWith('/')) this.files.set(key, file)
        else if (!file.endsWith('/')) this.clashes.set(file, clashWith(rival, key))
      }
      for (const [key, place] of places) {
        const original = firsts.get(place)
        if (original && original !== key) this.#originals.set(key, original)
        else if (files.has(key)) firsts.set(place, key)
      }
    }
    this.findImage = finder(
      paths.filter((path) => IMAGE_FILE.test(path)).map((path) => [path, path]),
    )
  }

  /** The keys of the pages that a link's target becomes, in all languages. */
  findVersions(path: string): string[] {
    return [...this.#finders.values()].flatMap((find) => find(this.#plain(path)) ?? [])
  }

  /** The one in the language that the target names, or else in that of the page which links to it. */
  findPage(path: string, from = ''): string | undefined {
    const language = this.#languageOf(path) ?? this.#languages.at(from)
    return this.#finders.get(language)?.(this.#plain(path)) ?? this.findVersions(path)[0]
  }

  /** What `toPage` needs to know of a page's language. */
  languageOf(key: string): Pick<Folder, 'original' | 'plainFile'> {
    return {
      plainFile: this.#plain(this.files.get(key) ?? '/'),
      original: this.#originals.get(key),
    }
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
