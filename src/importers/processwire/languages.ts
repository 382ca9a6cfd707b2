/** ProcessWire keeps all languages in one page. Here each gets a page of its own, in that language's branch. */

import type { Language, Languages } from '../../core/schema/languages.ts'
import { fold } from '../../core/search/words.ts'
import { nameFrom } from '../../core/url/name-from.ts'
import { foldName, isName, keyOf, lineage, nameOf, parentKey } from '../../core/url/path.ts'
import { oneOf, quote } from '../../core/utils/errors.ts'
import { UsageError } from '../../core/utils/failure.ts'
import type { ExportedPage } from './values.ts'

/** The names of the languages, but the default, in which some data has text. */
function* languagesIn(value: unknown): Generator<string> {
  if (typeof value !== 'object' || value === null) return
  const isText =
    'default' in value &&
    Object.values(value).every((each) => typeof each === 'string' || each === null)
  for (const [name, inner] of Object.entries(value)) {
    if (!isText) yield* languagesIn(inner)
    else if (name !== 'default' && inner) yield name
  }
}

/** Undefined on a site without page names by language. */
export const isActiveIn = ({ settings }: ExportedPage, name: string): boolean | undefined =>
  `status_${name}` in settings ? Boolean(Number(settings[`status_${name}`])) : undefined

/** Those in which a page has text, or was served. */
const languagesOf = (page: ExportedPage): Set<string> =>
  new Set([
    ...languagesIn(page.data),
    ...Object.keys(page.settings)
      .flatMap((key) => /^status_(.+)/.exec(key)?.[1] ?? [])
      .filter((name) => isActiveIn(page, name)),
  ])

const namesOfLanguage = ({ code }: Language): string[] =>
  ['en', code].flatMap((reader) =>
    [code, code.slice(0, 2)].map((each) =>
      fold(new Intl.DisplayNames(reader, { type: 'language' }).of(each) ?? ''),
    ),
  )

/** The site's language for each of the export's. `given` has pairs such as `german:de`, for names that do not tell. */
export function matchLanguages(
  pages: readonly ExportedPage[],
  languages: Languages,
  given: readonly string[],
  notes: string[],
): Map<string, Language> {
  const names = new Set(pages.flatMap((page) => [...languagesOf(page)]))
  const others = languages.all.filter((language) => language !== languages.at('/'))
  const matched = new Map<string, Language>()
  for (const pair of given.flatMap((each) => each.split(','))) {
    const [name = '', code = ''] = pair.trim().split(':')
    const language = others.find(
      (each) => each === languages.named(code) && ![...matched.values()].includes(each),
    )
    if (!names.has(name))
      throw new UsageError(
        `--languages ${pair}: the export has no text in ${quote(name)}: ${oneOf(names)}`,
      )
    if (!language)
      throw new UsageError(
        `--languages ${pair}: after the colon, ${oneOf(others.map(({ code }) => code))}, each once`,
      )
    matched.set(name, language)
  }
  for (const name of names.difference(matched)) {
    const free = others.filter((each) => ![...matched.values()].includes(each))
    const language =
      free.find((each) => each === languages.named(name)) ??
      free.find((each) => namesOfLanguage(each).includes(fold(name)))
    if (language) matched.set(name, language)
    else
      notes.push(
        `The language "${name}" is left out. Declare it in createWorker({ languages }), and name it as in --languages ${name}:de`,
      )
  }
  return matched
}

/**
 * The keys of the translations into one language, by the keys of their originals. `pages` come parents
 * first, and `existing` has the translations of pages that are on the site.
 */
export function placeTranslations(
  pages: readonly ExportedPage[],
  name: string,
  languages: Languages,
  language: Language,
  existing: ReadonlyMap<string, readonly string[]>,
  notes: string[],
): Map<string, string> {
  const translatedKeys = new Map(
    [...existing].flatMap(([key, paths]) =>
      paths
        .map(keyOf)
        .filter((other) => languages.at(other) === language)
        .map((other) => [key, other] as const),
    ),
  )
  const wanted = new Set(
    pages.flatMap((page) => (languagesOf(page).has(name) ? lineage(keyOf(page.path)) : [])),
  )
  const taken = new Set(translatedKeys.values())
  for (const { path, settings } of pages.filter((page) => wanted.has(keyOf(page.path)))) {
    const key = keyOf(path)
    const above = parentKey(key)
    const parent = above === '/' ? language.root : translatedKeys.get(above ?? '')
    if (!above) translatedKeys.set(key, language.root)
    else if (!parent)
      notes.push(
        `${path} is left out in "${language.code}". Its parent has no such version, in the export or on the site`,
      )
    else {
      const own = String(settings[`name_${name}`] || nameOf(key))
      const stem = parent + (isName(foldName(own)) ? foldName(own) : nameFrom(own))
      let translatedKey = `${stem}/`
      for (let count = 1; taken.has(translatedKey); count++) translatedKey = `${stem}-${count}/`
      if (translatedKey !== `${stem}/`)
        notes.push(
          `${path} is ${translatedKey} in "${language.code}", since a sibling has its name there`,
        )
      translatedKeys.set(key, translatedKey)
      taken.add(translatedKey)
    }
  }
  return translatedKeys
}
