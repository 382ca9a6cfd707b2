/** The key of the page that each file and folder becomes. */
import type { Language, Languages } from '../../core/schema/languages.ts'
import { literalName, nameFrom } from '../../core/url/name-from.ts'
import { isReserved, keyOf, nameOf } from '../../core/url/path.ts'
import { inNaturalOrder, stemOf } from './file-names.ts'

const INDEX_NAMES = ['index', '_index', 'readme']

/** From 0 for a file that can be its folder's own page, the first choice first. */
export const indexRank = (file: string): number => INDEX_NAMES.indexOf(stemOf(file).toLowerCase())

export const clashWith = (rival: string, key: string): string =>
  `would be the page ${key}, as ${rival} is: rename one`

/** The site keeps `/api/` and a few more for itself. */
export const freeKey = (parent: string, name: string): string =>
  `${parent}${name}${parent === '/' && isReserved(name) ? '-2' : ''}/`

export interface Naming {
  /**
   * The paths of the translations that pages already have on the site, by the page's key.
   * Translated files go to those paths, or below them.
   *
   * @example
   * new FileTree(['index.de.md'], '/docs/', { translations: new Map([['/docs/', ['/de/hilfe/']]]) })
   */
  translations?: ReadonlyMap<string, readonly string[]>
  /**
   * Returns whether the site has a page at `key` that may have come from the file or folder at
   * `path`, which has no extension. Such a page keeps its name.
   *
   * @example
   * new FileTree(['intro.md'], '/docs/', { isTaken: (key) => key === '/docs/intro/' })
   */
  isTaken?(key: string, path: string): boolean
}

/** A page that is there keeps its name: the one from its file, by today's rules or by those of format 1. */
function keyBelow(
  parent: string,
  path: string,
  slug: string | undefined,
  { isTaken }: Naming,
): string {
  const text = path.slice(path.lastIndexOf('/') + 1)
  const [asked, former, plain] = [slug && nameFrom(slug), literalName(text), nameFrom(text)]
  const keys = [...new Set([asked || former, former, plain])].map((name) => freeKey(parent, name))
  return (
    (keys.length > 1 && keys.find((key) => isTaken?.(key, path))) || freeKey(parent, asked || plain)
  )
}

/** `keyFor` places the names of a file's path, and `plain` gives that path without its language. */
export function arrange(
  paths: readonly string[],
  keyFor: (names: readonly string[]) => string,
  plain: (file: string) => string,
): Record<'files' | 'clashes', Map<string, string>> {
  const files = new Map([[keyFor([]), '/']])
  const clashes = new Map<string, string>()
  for (const file of inNaturalOrder(paths)) {
    const folders = file.split('/').slice(0, -1)
    for (let depth = 1; depth <= folders.length; depth++) {
      const names = folders.slice(0, depth)
      if (!files.has(keyFor(names))) files.set(keyFor(names), `${names.join('/')}/`)
    }
    const rank = indexRank(plain(file))
    // A README beside an index is a page of its own.
    const isOwn = rank < 0 || (rank === 2 && !files.get(keyFor(folders))?.endsWith('/'))
    const key = keyFor(isOwn ? [...folders, stemOf(plain(file))] : folders)
    const rival = files.get(key)
    if (rival && !rival.endsWith('/')) clashes.set(file, clashWith(rival, key))
    else files.set(key, file)
  }
  return { files, clashes }
}

/** The slug that is asked for in a language, for a path without its extension. */
export type Slugs = (language: Language, path: string) => string | undefined

/** Returns the key in one language for some names below the root. `baseKeys` gets each key's counterpart in the root's language. */
export function placer(
  root: string,
  languages: Languages,
  language: Language,
  naming: Naming,
  slugs: Slugs,
  baseKeys: Map<string, string>,
): (names: readonly string[]) => string {
  const own = languages.at(root)
  const keyAt = (baseKey: string, byName: () => string): string => {
    const key =
      language === own
        ? baseKey
        : (naming.translations
            ?.get(baseKey)
            ?.map(keyOf)
            .find((other) => languages.at(other) === language) ?? byName())
    baseKeys.set(key, baseKey)
    return key
  }
  const ownRoot = languages
    .lineage(root)
    .reduce(
      (parent, baseKey) =>
        keyAt(baseKey, () => (parent ? `${parent}${nameOf(baseKey)}/` : language.root)),
      '',
    )
  return (names) => {
    let [baseKey, key] = [root, ownRoot]
    for (const index of names.keys()) {
      const path = names.slice(0, index + 1).join('/')
      const slug = slugs(own, path)
      baseKey = keyBelow(baseKey, path, slug, naming)
      key = keyAt(baseKey, () => keyBelow(key, path, slugs(language, path) ?? slug, naming))
    }
    return key
  }
}
