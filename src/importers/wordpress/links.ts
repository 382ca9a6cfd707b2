/** Where the addresses within a WordPress site lead now. */
import { escapeText } from '../../core/html/html.ts'
import { excerptOf, type Warn } from '../../core/protocol/import-notes.ts'
import { pathOf, unescaped, urlOf } from '../../core/url/path.ts'
import { plainPath } from '../../core/url/redirect-rules.ts'
import { listOf } from '../../core/utils/json.ts'
import { findAnchor, linkTargetsIn } from '../shared/fragments.ts'
import type { LinkTarget, Resolver } from '../shared/rich-text.ts'
import { parseJsonValue } from '../shared/text/json.ts'
import { type Item, metaOf } from './export.ts'
import type { Upload, Uploads } from './uploads.ts'
import type { UrlMap } from './url-map.ts'

export type File = Exclude<Upload, { problem: string }>
type Target = { key: string; item?: Item } | { attachment: Item }

const hostOf = (url: URL): string => url.host.replace(/^www\./, '')
const NAMING_QUERY = /(?:^\?|&)((?:p|page_id|attachment_id|cat|tag|author)=[^&]*)/

export class SiteLinks {
  /** The attachments that something public shows. */
  readonly shown = new Set<Item>()
  readonly urlMap: UrlMap
  readonly uploads: Uploads
  readonly attachments: ReadonlyMap<string, Item>
  readonly #hosts: string[]
  readonly #targets = new Map<string, Target>()

  constructor(
    urls: readonly string[],
    at: string,
    urlMap: UrlMap,
    attachments: readonly Item[],
    uploads: Uploads,
  ) {
    this.urlMap = urlMap
    this.uploads = uploads
    this.attachments = new Map(attachments.map((item) => [item.id, item]))
    this.#hosts = urls.map((url) => hostOf(new URL(url)))
    const add = (addresses: readonly string[], target: Target): void => {
      for (const address of addresses.map((each) => this.#identity(new URL(each, urlMap.home))))
        if (!this.#targets.has(address)) this.#targets.set(address, target)
    }
    // A present address counts more than another's former one.
    for (const count of [1, Number.POSITIVE_INFINITY])
      for (const item of urlMap.items)
        add(urlMap.oldAddresses(item).slice(0, count), {
          key: urlMap.keys.get(item.id) ?? at,
          item,
        })
    add([urlMap.home.pathname], { key: at })
    for (const term of urlMap.terms.values()) add(urlMap.oldTermAddresses(term), term)
    for (const attachment of attachments) add(urlMap.oldAddresses(attachment), { attachment })
  }

  #identity({ pathname, search }: URL): string {
    return plainPath(pathname.replace(/\/index\.php/, '')) + (NAMING_QUERY.exec(search)?.[1] ?? '')
  }

  isOwn(url: URL): boolean {
    return this.#hosts.includes(hostOf(url))
  }

  targetAt(url: URL): Target | undefined {
    return this.isOwn(url) ? this.#targets.get(this.#identity(url)) : undefined
  }
}

/** The same from within one post. */
export class ItemLinks implements Resolver {
  readonly #site: SiteLinks
  readonly #base: string
  readonly #item: Item | undefined
  readonly #isPublic: boolean
  readonly #warn: Warn

  constructor(site: SiteLinks, warn: Warn, item?: Item, isPublic = true) {
    this.#site = site
    this.#base = URL.parse(item?.link ?? '', site.urlMap.home.href)?.href ?? site.urlMap.home.href
    this.#item = item
    this.#isPublic = isPublic
    this.#warn = warn
  }

  #taken(upload: Upload, address: string, attachment: Item | undefined): File | undefined {
    if ('problem' in upload)
      return void this.#warn('file', `The file ${excerptOf(address, 200)} ${upload.problem}`)
    if (attachment && this.#isPublic) this.#site.shown.add(attachment)
    return upload
  }

  async attachment(id: unknown): Promise<File | undefined> {
    const item = this.#site.attachments.get(String(id))
    if (!item)
      return void this.#warn('file', `The export has no file with the id ${excerptOf(String(id))}`)
    return this.#taken(await this.#site.uploads.ofAttachment(item), item.url, item)
  }

  /** Undefined also for a file of another site, which stays there. */
  async upload(address: string): Promise<File | undefined> {
    const url = URL.parse(address, this.#base)
    const upload = url && (await this.#site.uploads.at(url, this.#site.isOwn(url)))
    if (upload) return this.#taken(upload, address, this.#site.uploads.attachmentAt(url))
    if (url && !address.startsWith('data:'))
      this.#warn(
        'file',
        `The file ${excerptOf(address, 200)} ${this.#site.isOwn(url) ? "is not in WordPress's media library" : 'stays on another site'}`,
      )
    return undefined
  }

  async file(address: string): Promise<string | undefined> {
    return (await this.upload(address))?.url
  }

  #anchor(item: Item | undefined, hash: string, address: string): string {
    if (!hash) return ''
    const id =
      item &&
      findAnchor(linkTargetsIn(`${item.content}${footnotesOf(item)}`), unescaped(hash.slice(1)))
    if (!id)
      this.#warn('link', `The link ${excerptOf(address, 200)} leads to no heading of its page`)
    return id ? `#${id}` : ''
  }

  async link(address: string): Promise<LinkTarget | undefined> {
    if (address.startsWith('#')) {
      if (address.length > 1) this.#anchor(this.#item, address, address)
      return undefined
    }
    const url = URL.parse(address, this.#base)
    if (!url?.protocol.startsWith('http')) return undefined
    const target = this.#site.targetAt(url)
    if (target && 'key' in target)
      return {
        href: urlOf(target.key) + this.#anchor(target.item, url.hash, address),
        page: pathOf(target.key),
      }
    const isFile =
      target ||
      this.#site.uploads.attachmentAt(url) ||
      (this.#site.isOwn(url) && url.pathname.includes('/wp-content/'))
    const file = target
      ? await this.attachment(target.attachment.id)
      : isFile
        ? await this.upload(address)
        : undefined
    if (!isFile && this.#site.isOwn(url))
      this.#warn('link', `The link ${excerptOf(address, 200)} leads to nothing in the export`)
    return file && { href: file.url + url.hash }
  }
}

/** The block editor keeps a post's footnotes apart from its text. */
export function footnotesOf(item: Item): string {
  const notes = listOf<{ id?: unknown; content?: unknown }>(
    parseJsonValue(metaOf(item, 'footnotes')),
  ).map((note) => {
    const id = escapeText(String(note?.id))
    return `<li id="${id}">${note?.content} <a href="#${id}-link">↩</a></li>`
  })
  return notes.length > 0 ? `<ol>${notes.join('')}</ol>` : ''
}
