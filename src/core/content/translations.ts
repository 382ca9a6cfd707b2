/** A page's translations, as templates, the head and sitemaps show them. */

import { tags } from '../schema/cache-tags.ts'
import { type Languages, originalId, type Version } from '../schema/languages.ts'
import type { PageRecord } from '../schema/record.ts'
import { pathOf, urlOf } from '../url/path.ts'
import type { Page } from './page.ts'
import type { RenderState } from './render-state.ts'

/**
 * A link to one language's version of a page, for search engines. `ctx.listBranches()` returns
 * them.
 *
 * @example
 * const { first } = await ctx.listBranches([{ page, descendants: false }])
 * first[0]?.alternates // [{ hreflang: 'en', url: '/about/' }, …]
 */
export interface Alternate {
  /** The language's code, or `x-default` for the version in the default language. */
  hreflang: string
  /** The percent-encoded path of that version. */
  url: string
}

/**
 * One entry of `ctx.languages`, for a language switcher.
 *
 * @example
 * ctx.languages
 *   .filter(({ isCurrent }) => !isCurrent)
 *   .map(({ code, name, url }) => html`<a href="${url}" lang="${code}">${name}</a>`)
 */
export interface LanguageLink {
  /** The language's code, such as `de`. */
  code: string
  /** The language's name in that language, such as `Deutsch`. */
  name: string
  /** The language's writing direction. */
  direction: 'ltr' | 'rtl'
  /** The URL of the page's translation, or else of the language's home page. */
  url: string
  /** Whether this is the language of the page being served. */
  isCurrent: boolean
}

function publishedVersions(state: RenderState, record: PageRecord): PageRecord[] {
  const original = originalId(record)
  state.depend(tags.translations(original))
  state.depend(tags.page(original))
  return state.request.graph
    .versionsOf(original)
    .filter((version) => version.status !== 'unpublished' && !state.conceals(version))
}

export function inVisitorsLanguage(state: RenderState, id: number): Page | undefined {
  const isOwn = ({ key }: PageRecord): boolean => state.site.languages.at(key) === state.language
  const record = state.request.graph.recordById(id)
  if (!record || isOwn(record)) return undefined
  const version = publishedVersions(state, record).find(isOwn)
  return version && state.reference(version.id)
}

export function translationsOf(state: RenderState, { record }: Page): Page[] {
  const { source } = state.request
  // KV knows of none, and half of them would not be reciprocal.
  if (!state.site.languages.areSeveral || source.isPartial) return []
  if (!record.blocks)
    throw new Error(
      `The translations of ${pathOf(record.key)} are not loaded: call await page.load() in load() first`,
    )
  return state.site.languages
    .onePerLanguage(publishedVersions(state, record), record.id)
    .flatMap(({ id }) => (id !== record.id && state.reference(id)) || [])
}

/** Each version names the same ones, itself too. A page that is alone names none. */
export function toAlternates(
  languages: Languages,
  versions: readonly Version[],
  id: number,
): Alternate[] {
  const chosen = languages.onePerLanguage(versions, id)
  const links = chosen.map(({ key }) => ({ hreflang: languages.at(key).code, url: urlOf(key) }))
  const fallback = links.find(({ hreflang }) => hreflang === languages.default.code)
  return links.length > 1
    ? [...links, ...(fallback ? [{ ...fallback, hreflang: 'x-default' }] : [])]
    : []
}

/** `Intl` takes an isolate a while for its first, which a site in English alone is spared. */
const names = new Map([['en', 'English']])

function ownName(code: string): string {
  if (!names.has(code)) {
    const name =
      new Intl.DisplayNames(code, { type: 'language', languageDisplay: 'standard' }).of(code) ??
      code
    names.set(
      code,
      name.replace(/^[^\p{sc=Geor}]/u, (first) => first.toLocaleUpperCase(code)),
    )
  }
  return names.get(code) as string
}

export function languageLinks(state: RenderState): LanguageLink[] {
  const { page, request, site } = state
  const versions = [page, ...translationsOf(state, page)].filter(({ hasUrl }) => hasUrl)
  return site.languages.all.flatMap(({ code, root, direction }) => {
    const version = versions.find(({ language }) => language === code)
    const isCurrent = code === state.language.code
    if (!version && !isCurrent && !request.source.isPartial && !state.pageAt(root)?.hasUrl)
      return []
    return { code, name: ownName(code), direction, url: version?.url ?? urlOf(root), isCurrent }
  })
}
