/** Where each page, post and term goes, and the addresses that it had. */

import { nameFrom } from '../../core/url/name-from.ts'
import { own } from '../../core/utils/json.ts'
import { freeKey } from '../shared/file-keys.ts'
import type { Item, Term, WordPressExport } from './export.ts'

/** The taxonomies that become pages, each with the name that WordPress has for it in addresses. */
export const TAXONOMIES = { category: 'category', post_tag: 'tag', author: 'author' } as const
export type Taxonomy = keyof typeof TAXONOMIES

/** What WordPress and its plugins store as posts, and nobody visits. */
const INTERNAL_TYPE =
  /^(?:wp_|acf-|nav_menu_item$|attachment$|revision$|custom_css$|customize_changeset$|oembed_cache$)/

export const isContent = ({ type, status }: Item): boolean =>
  !INTERNAL_TYPE.test(type) && !/^(?:trash|auto-draft)$/.test(status)

/** A draft has no name yet, and must not take one that a later post will have. */
const nameOf = ({ slug, title, id }: Item): string => slug || `${title} ${id}`

export interface PlacedTerm extends Term {
  key: string
  /** Below the site's address. */
  oldPath: string
}

export class UrlMap {
  /** Of pages and posts, by their ids. */
  readonly keys = new Map<string, string>()
  /** By taxonomy and slug. */
  readonly terms = new Map<string, PlacedTerm>()
  /** The pages that only hold others, by the type or taxonomy of those. */
  readonly holders = new Map<string, string>()
  readonly items: Item[]
  readonly home: URL
  readonly #at: string
  readonly #taken = new Set<string>()
  readonly #isForeign: (key: string) => boolean

  /** `isForeign` says that the site has a page there which is not from such an import. */
  constructor(site: WordPressExport, at: string, isForeign: (key: string) => boolean) {
    this.#at = at
    this.#isForeign = isForeign
    this.home = new URL((site.urls[0] ?? 'https://wordpress.invalid').replace(/\/?$/, '/'))
    // What is public has the first claim to a name.
    this.items = site.items
      .filter(isContent)
      .sort((a, b) => Number(b.status === 'publish') - Number(a.status === 'publish'))
    const pages = new Map(
      this.items.filter(({ type }) => type === 'page').map((item) => [item.id, item]),
    )
    // The page for posts has no content of its own.
    const postsPage = [...pages.values()].find(
      (page) =>
        page.slug === 'blog' &&
        !page.content &&
        page.status === 'publish' &&
        !pages.has(page.parent) &&
        !this.items.some(({ parent }) => parent === page.id),
    )
    for (const page of pages.values()) if (page !== postsPage) this.#placePage(page, pages, [])
    for (const item of this.items.filter(({ type }) => type !== 'page'))
      this.keys.set(item.id, this.#claim(this.holderOf(item.type), nameOf(item)))
    if (postsPage) this.keys.set(postsPage.id, this.holderOf('post'))

    const authors = this.items.map(
      ({ author }): Term => ({
        taxonomy: 'author',
        id: '',
        slug: author,
        name: author,
        parent: '',
        description: '',
      }),
    )
    const all = new Map<string, Term>()
    // Only those who have written something get a page.
    const declared = site.terms.filter(
      ({ taxonomy, slug }) =>
        taxonomy !== 'author' || authors.some((author) => author.slug === slug),
    )
    for (const term of [...declared, ...this.items.flatMap(({ terms }) => terms), ...authors])
      if (term.slug && Object.hasOwn(TAXONOMIES, term.taxonomy) && !all.has(idOf(term)))
        all.set(idOf(term), term)
    for (const term of all.values()) this.#placeTerm(term, all, [])
  }

  /** The keys at which a page of the site would be in the way. */
  static holderKeys(at: string): string[] {
    return ['blog', 'posts', ...Object.values(TAXONOMIES)].flatMap((name) => [
      `${at}${name}/`,
      `${at}${name}-2/`,
    ])
  }

  #claim(parent: string, text: string, isFree = (_key: string): boolean => true): string {
    const name = nameFrom(text)
    let key = freeKey(parent, name)
    for (let count = 2; this.#taken.has(key) || !isFree(key); count++)
      key = `${parent}${name}-${count}/`
    this.#taken.add(key)
    return key
  }

  holderOf(kind: string): string {
    const isFree = (key: string): boolean => !this.#isForeign(key)
    const blog = `${this.#at}blog/`
    const name =
      kind !== 'post'
        ? (own(TAXONOMIES, kind) ?? kind)
        : isFree(blog) && !this.#taken.has(blog)
          ? 'blog'
          : 'posts'
    const key = this.holders.get(kind) ?? this.#claim(this.#at, name, isFree)
    this.holders.set(kind, key)
    return key
  }

  /** `below` guards against pages that are each other's parents. */
  #placePage(page: Item, pages: ReadonlyMap<string, Item>, below: readonly Item[]): string {
    const known = this.keys.get(page.id)
    if (known) return known
    const parent = pages.get(page.parent)
    const above =
      parent && parent !== page && !below.includes(parent)
        ? this.#placePage(parent, pages, [...below, page])
        : this.#at
    // The front page has the site's own address.
    const isFront =
      page.status === 'publish' &&
      this.localAddress(page.link) === this.home.pathname &&
      !this.#taken.has(this.#at)
    const key = isFront ? this.#at : this.#claim(above, nameOf(page))
    this.#taken.add(key)
    this.keys.set(page.id, key)
    return key
  }

  #placeTerm(term: Term, all: ReadonlyMap<string, Term>, below: readonly Term[]): PlacedTerm {
    const known = this.terms.get(idOf(term))
    if (known) return known
    const parent = all.get(idOf({ ...term, slug: term.parent }))
    const above =
      parent && parent !== term && !below.includes(parent)
        ? this.#placeTerm(parent, all, [...below, term])
        : undefined
    const placed = {
      ...term,
      key: this.#claim(above?.key ?? this.holderOf(term.taxonomy), term.slug),
      oldPath: `${above?.oldPath ?? `${TAXONOMIES[term.taxonomy as Taxonomy]}/`}${encodeURIComponent(term.taxonomy === 'author' ? nameFrom(term.slug) : term.slug)}/`,
    }
    this.terms.set(idOf(term), placed)
    return placed
  }

  /** The path and query of an address. */
  localAddress(address: string): string | undefined {
    const url = address ? URL.parse(address, this.home.href) : null
    return url ? url.pathname.replace(/\/+/g, '/') + url.search : undefined
  }

  /** Its permalink, its number, and those of its former names. */
  oldAddresses(item: Item): string[] {
    const path = this.localAddress(item.link)
    const isPretty = path && !path.includes('?')
    const numbered =
      item.type === 'page'
        ? ['p', 'page_id']
        : item.type === 'attachment'
          ? ['p', 'attachment_id']
          : ['p']
    const formerNames = isPretty ? (item.meta.get('_wp_old_slug') ?? []) : []
    const further = isPretty ? item.content.split('<!--nextpage-->').slice(1) : []
    return [
      ...(path ? [path] : []),
      ...numbered.map((name) => `${this.home.pathname}?${name}=${item.id}`),
      ...formerNames.map((slug) => path?.replace(/[^/]+?(?=(?:\.html)?\/?$)/, () => slug) ?? ''),
      ...further.map((_, index) => `${path?.replace(/\/$/, '')}/${index + 2}/`),
    ]
  }

  oldTermAddresses({ taxonomy, id, slug, oldPath }: PlacedTerm): string[] {
    const query =
      taxonomy === 'post_tag'
        ? `tag=${encodeURIComponent(slug)}`
        : id && `${taxonomy === 'author' ? 'author' : 'cat'}=${id}`
    // WordPress also finds a category without its parents.
    const short = oldPath.replace(/\/.*(?=\/[^/]+\/$)/, '')
    return [...new Set([oldPath, short, ...(query ? [`?${query}`] : [])])].map(
      (path) => this.home.pathname + path,
    )
  }
}

export const idOf = ({ taxonomy, slug }: Pick<Term, 'taxonomy' | 'slug'>): string =>
  `${taxonomy} ${slug.toLowerCase()}`
