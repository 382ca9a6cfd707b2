/** How the files of a folder become a tree of pages. */

import type { Note } from '../../core/protocol/import-notes.ts'
import { type Language, Languages, languageName } from '../../core/schema/languages.ts'
import { nameFrom } from '../../core/url/name-from.ts'
import { isReserved, lineage, nameOf, parentKey } from '../../core/url/path.ts'
import { arrange, clashWith, indexRank, type Naming, placer } from '../shared/file-keys.ts'
import {
  finder,
  folderOf,
  isUpload,
  joinPath,
  PAGE_FILE,
  STATIC_FOLDERS,
  stemOf,
} from '../shared/file-names.ts'
import { findAnchor } from '../shared/fragments.ts'
import { matcher } from '../shared/patterns.ts'
import type { FileMetadata } from './file-metadata.ts'
import type { Placement } from './folder.ts'
import { formerAddresses } from './syntax/addresses.ts'
import { TreeSettings } from './tree-settings.ts'

/** The third argument of `new FileTree()`. */
export interface TreeOptions extends Naming {
  /**
   * The site's languages, as in `createWorker`. A file such as `name.de.md` then goes into that
   * language's branch.
   *
   * @example
   * new FileTree(['intro.md', 'intro.de.md'], '/docs/', { languages: { en: '/', de: '/de/' } })
   */
  languages?: Readonly<Record<string, string>>
  /**
   * The result of `readMetadata` for each source, by its path.
   *
   * @example
   * new FileTree(['intro.md'], '/docs/', { metadata: new Map([['intro.md', { slug: 'start' }]]) })
   */
  metadata?: ReadonlyMap<string, FileMetadata>
  /** @deprecated Use `metadata`. */
  facts?: ReadonlyMap<string, FileMetadata>
  /**
   * Patterns for files to leave out. What such a file says about drafts still applies.
   *
   * @example
   * new FileTree(['intro.md', 'private/plan.md'], '/docs/', { exclude: ['private/'] })
   */
  exclude?: readonly string[]
  /**
   * The folder's own name, with which links from the root may start.
   *
   * @example
   * new FileTree(['intro.md'], '/help/', { name: 'docs' })
   */
  name?: string
}

const LANGUAGE_SUFFIX = /(?<=[^/])\.([a-z]{2}(?:[-_][a-z]{2,4})*)(?=\.(?:mdx?|markdown|json)$)/i

const withoutHtml = (path: string): string => path.replace(/(?:(?<=^|\/)index)?\.html?$/i, '')

/**
 * Arranges files as a tree of pages, and finds the targets of links. Its arguments are the files'
 * paths, the key of the page that the folder itself becomes, and options. A page's key is its path
 * with a trailing slash, as `pathSchema` outputs it.
 *
 * @example
 * const tree = new FileTree(['index.md', 'guide/intro.md'], v.parse(pathSchema, '/docs'))
 */
export class FileTree {
  /**
   * The file for each page's key, with parents and originals first. A folder without an index file
   * is listed with a trailing slash.
   *
   * @example
   * new FileTree(['intro.md'], '/docs/').files.get('/docs/intro/') // 'intro.md'
   */
  readonly files = new Map<string, string>()
  /**
   * The files that would become the same page as another file, each with the reason.
   *
   * @example
   * new FileTree(['intro.md', 'intro/index.md'], '/docs/').clashes.size // 1
   */
  readonly clashes = new Map<string, string>()
  /**
   * Notes on the files that become no page, or not the expected one.
   *
   * @example
   * const { notes } = new FileTree(['intro.md', 'intro.de.md'], '/docs/')
   */
  readonly notes: Note[] = []
  /** @internal The keys that the folder itself has, in each language of its files. */
  readonly roots: string[] = []
  readonly #languages: Languages
  readonly #metadata: ReadonlyMap<string, FileMetadata>
  readonly #settings: TreeSettings
  /** How links from the root may begin. */
  readonly #bases: string[]
  readonly #uploads: (path: string) => string | undefined
  /** For each language, the key of the page that a path becomes. That of the root comes first. */
  readonly #finders = new Map<Language, (path: string) => string | undefined>()
  /** The key of each translation's original. */
  readonly #originals = new Map<string, string>()
  readonly #parents: Set<string | undefined>

  /** `root` is the key of the page that the folder itself becomes. */
  constructor(all: readonly string[], root: string, options: TreeOptions = {}) {
    const isExcluded = matcher(options.exclude ?? [])
    const paths = all.filter((path) => !isExcluded(path))
    const languages = new Languages(options.languages)
    this.#languages = languages
    this.#metadata = options.metadata ?? options.facts ?? new Map()
    this.#settings = new TreeSettings(all, this.#metadata)
    this.#bases = ['/', `/${options.name}/`, root]
    this.#uploads = finder(paths.filter(isUpload).map((path) => [path, path]))

    const own = languages.at(root)
    const keyByName = placer(root, languages, own, options, () => undefined, new Map())
    const wasPage = (file: string): boolean =>
      options.isTaken?.(
        keyByName(file.replace(PAGE_FILE, '').split('/')),
        file.replace(PAGE_FILE, ''),
      ) === true
    const byLanguage = Map.groupBy(
      this.#pagesIn(paths, wasPage),
      (file) => this.#languageOf(file) ?? own,
    )
    const slugs = this.#slugs(own)
    /** The first page that is made for each key in the root's language. */
    const firsts = new Map(lineage(root).map((key) => [key, key]))
    for (const language of new Set([
      own,
      ...languages.all.filter((each) => byLanguage.has(each)),
    ])) {
      const baseKeys = new Map<string, string>()
      const keyFor = placer(
        root,
        languages,
        language,
        options,
        ({ code }, path) => slugs.get(`${code} ${path}`),
        baseKeys,
      )
      const { files, clashes } = arrange(byLanguage.get(language) ?? [], keyFor, (file) =>
        this.#plain(file),
      )
      this.roots.push(keyFor([]))
      this.#finders.set(language, this.#finderOf(files, keyFor([])))
      for (const [file, reason] of clashes) this.clashes.set(file, reason)
      for (const [key, file] of files) this.#add(key, file)
      for (const [key, baseKey] of baseKeys) {
        const original = firsts.get(baseKey)
        if (original && original !== key) this.#originals.set(key, original)
        else if (files.has(key)) firsts.set(baseKey, key)
      }
    }
    this.#parents = new Set(this.files.keys().map(parentKey))
    const [marked] = [...this.#metadata].find(([, { optsIn }]) => optsIn === 'publish') ?? []
    // Obsidian Publish also takes notes that are chosen by hand.
    if (marked)
      this.notes.push({
        kind: 'other',
        place: marked,
        message:
          'It has "publish: true", but files without that are published too. Exclude those that are private',
      })
  }

  #add(key: string, file: string): void {
    const rival = this.files.get(key)
    if (!rival || rival.endsWith('/')) this.files.set(key, file)
    else if (!file.endsWith('/')) this.clashes.set(file, clashWith(rival, key))
    const { slug } = this.#metadata.get(file) ?? {}
    if (slug && !this.roots.includes(key) && !nameOf(key).startsWith(nameFrom(slug)))
      this.notes.push({
        kind: 'other',
        place: file,
        message: `It keeps the name of the page that is at ${key}, and its slug is not used`,
      })
    const wanted = nameOf(key).replace(/-2$/, '')
    if (key === `/${wanted}-2/` && isReserved(wanted) && !file.includes(nameOf(key)))
      this.notes.push({
        kind: 'converted',
        place: file,
        message: `The site keeps /${wanted}/ for itself, so its page is ${key}`,
      })
  }

  #pagesIn(paths: readonly string[], wasPage: (file: string) => boolean): string[] {
    const all = new Set(paths)
    return paths.filter((file) => {
      const note = (kind: Note['kind'], message: string): void =>
        void this.notes.push({ kind, place: file, message })
      const { isData, problem } = this.#metadata.get(file) ?? {}
      if (problem) note('skipped', `It ${problem}`)
      if (isData)
        note('skipped', 'It is data and no page, since it has neither "template" nor "title"')
      if (isData || !PAGE_FILE.test(file)) return false

      const code = LANGUAGE_SUFFIX.exec(this.#plain(file))?.[1] ?? ''
      if (!code || languageName(code.slice(0, 2).toLowerCase()).length === 2) return true
      const original = file.replace(LANGUAGE_SUFFIX, '')
      const isTranslation = all.has(original) || indexRank(original) >= 0
      if (isTranslation && !wasPage(file))
        return note(
          'skipped',
          `It is a translation, and the site does not have the language "${code}". Add that, and import it again`,
        )
      if (this.#languages.areDeclared)
        note('other', `The site does not have the language "${code}", so it is no translation`)
      return true
    })
  }

  /** By language and path. That of an index file names its folder. */
  #slugs(own: Language): Map<string, string> {
    return new Map(
      [...this.#metadata].flatMap(([file, { slug }]) => {
        const path = this.#plain(file)
          .replace(PAGE_FILE, '')
          .replace(/\/_?index$/i, '')
          .normalize()
        return slug ? [[`${(this.#languageOf(file) ?? own).code} ${path}`, slug]] : []
      }),
    )
  }

  #isIndex(key: string, file: string): boolean {
    const plain = this.#plain(file)
    return file.endsWith('/') || (indexRank(plain) >= 0 && nameOf(key) !== nameFrom(stemOf(plain)))
  }

  /** A link may name a file, with its extension or without, or an address that the page has or had. The later of these count more. */
  #finderOf(
    files: ReadonlyMap<string, string>,
    root: string,
  ): (path: string) => string | undefined {
    const by = (
      paths: (key: string, file: string, metadata: FileMetadata) => string[],
    ): (readonly [string, string])[] =>
      [...files].flatMap(([key, file]) =>
        paths(key, this.#plain(file), this.#metadata.get(file) ?? {}).map(
          (path) => [path, key] as const,
        ),
      )
    return finder([
      ...by((key, file, metadata) => [
        ...(metadata.names ?? []),
        ...(metadata.slug ? [joinPath(file, metadata.slug)] : []),
        ...formerAddresses(metadata, this.#settings.permalink).map((path) =>
          withoutHtml(joinPath(path.startsWith('/') ? '' : file, path)),
        ),
        key.slice(root.length),
      ]),
      ...by((key, file) => [
        file.replace(PAGE_FILE, ''),
        file.replace(PAGE_FILE, '.md'),
        file,
        ...(this.#isIndex(key, file) ? [folderOf(file)] : []),
      ]),
    ])
  }

  /** An address from the root as paths in the folder. */
  #within(path: string): string[] {
    return path.startsWith('/')
      ? this.#bases.flatMap((base) => (`${path}/`.startsWith(base) ? path.slice(base.length) : []))
      : [path]
  }

  #find(find: (path: string) => string | undefined, path: string): string | undefined {
    return this.#within(this.#plain(path))
      .flatMap((each) => [each, withoutHtml(each)])
      .values()
      .map(find)
      .find(Boolean)
  }

  /**
   * Returns the keys of the pages that a link points to, in all languages.
   *
   * @example
   * new FileTree(['intro.md'], '/docs/').findVersions('intro.md') // ['/docs/intro/']
   */
  findVersions(path: string): string[] {
    return [...this.#finders.values()].flatMap((find) => this.#find(find, path) ?? [])
  }

  /**
   * Returns the key of the page that a link points to. It prefers the language that the link names,
   * and then that of the linking page, whose key is `from`.
   *
   * @example
   * new FileTree(['intro.md'], '/docs/').findPage('intro.md') // '/docs/intro/'
   */
  findPage(path: string, from = ''): string | undefined {
    const find = this.#finders.get(this.#languageOf(path) ?? this.#languages.at(from))
    return (find && this.#find(find, path)) ?? this.findVersions(path)[0]
  }

  /**
   * Returns the path of the image or other file that a link points to.
   *
   * @example
   * new FileTree(['static/oak.jpg'], '/docs/').findFile('/oak.jpg') // 'static/oak.jpg'
   */
  findFile(path: string): string | undefined {
    const folders = path.startsWith('/') ? STATIC_FOLDERS : ['']
    return this.#within(path).flatMap((each) =>
      folders.flatMap((folder) => this.#uploads(folder + each) ?? []),
    )[0]
  }

  /**
   * Returns the id that a link's fragment points to on a page. It needs the option `metadata`.
   *
   * @example
   * const id = tree.findAnchor('/docs/intro/', 'first-steps')
   */
  findAnchor(key: string, fragment: string): string | undefined {
    const { targets } = this.#metadata.get(this.files.get(key) ?? '') ?? {}
    return targets && findAnchor(targets, fragment)
  }

  /**
   * Returns what `toPage` needs to know about a page's place in the tree.
   *
   * @example
   * const placement = new FileTree(['intro.md'], '/docs/').placementOf('/docs/intro/')
   */
  placementOf(key: string): Placement {
    const file = this.files.get(key) ?? '/'
    const root = this.roots.find((each) => this.#languages.at(each) === this.#languages.at(key))
    return {
      ...this.#settings.of(file, this.#isIndex(key, file)),
      plainFile: this.#plain(file),
      original: this.#originals.get(key),
      hasChildren: this.#parents.has(key),
      tagsKey: `${root}${this.files.has(`${root}tags/`) ? 'tagged' : 'tags'}/`,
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

  /**
   * Returns the files of a page and of its ancestors.
   *
   * @example
   * new FileTree(['index.md', 'intro.md'], '/docs/').filesDownTo('/docs/intro/') // ['index.md', 'intro.md']
   */
  filesDownTo(key: string): string[] {
    return lineage(key).flatMap((each) => this.files.get(each) ?? [])
  }
}
