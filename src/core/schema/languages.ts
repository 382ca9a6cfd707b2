/** A site's languages. Each has a branch of the tree, so a page's key tells its language. */

import { keyOf, lineage, namesOf, pathProblem } from '../url/path.ts'
import { quote } from '../utils/errors.ts'
import type { Stored } from '../utils/json.ts'
import { isRecord, own } from '../utils/json.ts'
import type { Label } from './field.ts'

export interface Language {
  readonly code: string
  /** The key of its home page. */
  readonly root: string
  readonly direction: 'ltr' | 'rtl'
}

/** A page among its translations. */
export interface Version {
  id: number
  key: string
}

/** The codes that search engines take for hreflang. */
const CODE = /^[a-z]{2}(?:-[A-Z][a-z]{3})?(?:-(?!UK|EU|UN)[A-Z]{2})?$/
const RIGHT_TO_LEFT = /^(?:ar|dv|fa|he|ks|ps|sd|ug|ur|yi)(?!-[A-Z][a-z])|-(?:Arab|Hebr|Thaa)/

function toLanguage([code, path]: [string, string]): Language {
  if (!CODE.test(code))
    throw new TypeError(
      `${quote(code)} is no language code that search engines accept. Use one such as "de", "en-GB" or "zh-Hant".`,
    )
  const problem = String(path).startsWith('/')
    ? pathProblem(namesOf(path))
    : `Expected one such as "/${code}/"`
  if (problem) throw new TypeError(`The language "${code}" has a bad path. ${problem}.`)
  return { code, root: keyOf(path), direction: RIGHT_TO_LEFT.test(code) ? 'rtl' : 'ltr' }
}

/** In English, for messages and the editor. */
export const languageName = (code: string): string =>
  new Intl.DisplayNames('en', { type: 'language' }).of(code) ?? code

/** The entry for a code such as `de-CH`, or else for `de`. */
export const entryFor = <T>(
  entries: Readonly<Record<string, T>> | undefined,
  code: string,
): T | undefined =>
  own(entries, code) ??
  own(entries, code.replace(/-[A-Z]{2}$/, '')) ??
  own(entries, code.slice(0, 2))

/** The id that a page has in common with its translations. */
export const originalId = ({
  id,
  translationOf,
}: {
  id: number
  translationOf?: number | null
}): number => translationOf ?? id

export class Languages {
  /** English alone, where the site declares none. */
  readonly all: readonly Language[]
  readonly default: Language
  readonly areDeclared: boolean
  readonly areSeveral: boolean
  readonly #deepestFirst: readonly Language[]
  /** Each render asks for them, and only for keys that the code names. */
  readonly #fallbacks = new Map<string, readonly string[]>()

  constructor(declared: Readonly<Record<string, string>> = {}) {
    if (!isRecord(declared))
      throw new TypeError("List the languages with their paths, as in { en: '/', de: '/de/' }.")
    this.areDeclared = Object.keys(declared).length > 0
    this.all = Object.entries(this.areDeclared ? declared : { en: '/' }).map(toLanguage)
    this.areSeveral = this.all.length > 1
    this.default = this.all[0] as Language
    this.#deepestFirst = this.all.toSorted((a, b) => b.root.length - a.root.length)
    const twin = this.all.find((language) => this.at(language.root) !== language)
    if (twin)
      throw new TypeError(
        `The languages "${this.at(twin.root).code}" and "${twin.code}" both have the path ${twin.root}. Give each its own.`,
      )
  }

  /** A page that is in no branch has the default. */
  at(key: string): Language {
    return this.#deepestFirst.find(({ root }) => key.startsWith(root)) ?? this.default
  }

  named(code: string): Language | undefined {
    return this.all.find(
      (language) => language.code.toLowerCase() === code.toLowerCase().replaceAll('_', '-'),
    )
  }

  /** That language, or one that differs from it only by region or script, or else the default. */
  nearest(code: string): Language {
    const base = code.toLowerCase().split(/[-_]/)[0]
    return (
      this.named(code) ??
      this.all.find((language) => language.code.slice(0, 2) === base) ??
      this.default
    )
  }

  isHome(key: string): boolean {
    return this.at(key).root === key
  }

  /** The keys from a page's home page down to its own. */
  lineage(key: string): string[] {
    const keys = lineage(key)
    const home = keys.findLastIndex((each) => this.isHome(each))
    return keys.slice(Math.max(home, 0))
  }

  /** The key at the same place in a language's branch: `/de/404/` for `/404/`. */
  counterpart(key: string, { root }: Language): string {
    const own = this.at(key).root
    return root + key.slice(key.startsWith(own) ? own.length : 1)
  }

  /** A key, and its counterpart in each language. */
  counterparts(key: string): string[] {
    return [...new Set([key, ...this.all.map((language) => this.counterpart(key, language))])]
  }

  /** Where a region or an error page is looked for: in the language, in those whose branches hold it, and in the default. */
  fallbacks(key: string, language: Language): readonly string[] {
    const id = language.code + key
    const keys = this.#fallbacks.get(id) ?? this.#findFallbacks(key, language)
    this.#fallbacks.set(id, keys)
    return keys
  }

  #findFallbacks(key: string, language: Language): string[] {
    if (!this.areDeclared) return [key]
    const holders = lineage(language.root)
      .slice(1, -1)
      .reverse()
      .map((above) => this.at(above))
    return [
      ...new Set([
        ...[language, ...holders, this.default].map((each) => this.counterpart(key, each)),
        key,
      ]),
    ]
  }

  /**
   * One version for each language, in their order. Two can come to share one, as by a restore. The
   * older then counts, and the other has no translations.
   */
  onePerLanguage<Page extends Version>(versions: readonly Page[], id: number): Page[] {
    const oldestFirst = versions.toSorted((a, b) => a.id - b.id)
    const chosen = this.all.flatMap(
      (language) => oldestFirst.find(({ key }) => this.at(key) === language) ?? [],
    )
    return chosen.some((page) => page.id === id) ? chosen : []
  }

  /** In a language, or else in the default one, in English, or in its first. */
  translate(label: Label, { code }: Language, values: Stored = {}): string {
    const text =
      typeof label === 'string'
        ? label
        : (entryFor(label, code) ??
          entryFor(label, this.default.code) ??
          label.en ??
          Object.values(label)[0] ??
          '')
    return text.replace(/\{(\w+)\}/g, (placeholder, name) =>
      String(own(values, name) ?? placeholder),
    )
  }
}
