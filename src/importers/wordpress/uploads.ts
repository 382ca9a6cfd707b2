/** WordPress's media library: which file an address means, whatever its size, and where its bytes are. */

import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { ParseError } from '../../core/media/decode.ts'
import { unescaped } from '../../core/url/path.ts'
import { finder, isIgnored } from '../shared/file-names.ts'
import { filesIn } from '../shared/file-system.ts'
import type { OnProgress } from '../shared/input.ts'
import { mediaUrl } from '../shared/media-url.ts'
import { collectImage, type ImageFile } from '../shared/source.ts'
import { download, downloaded } from './download.ts'
import { type Item, metaOf, plainText } from './export.ts'

/** A file in our library, or why it is not. */
export type Upload = { id: string; url: string; name: string; alt: string } | { problem: string }

const UPLOADS = /^.*?\/(?:wp-content\/uploads|files)\//

/** Without what does not tell two files apart: the scheme, `www.`, the query and escapes. */
export const addressOf = ({ host, pathname }: URL): string =>
  `${host.replace(/^www\./, '')}${unescaped(pathname).normalize()}`
const withoutSize = (address: string): string => address.replace(/-\d+x\d+(?=\.\w+$)/, '')
/** WordPress keeps a large or edited image under another name, and makes sizes of both. */
export const asUploaded = (address: string): string =>
  address.replace(/-(?:scaled|rotated|e\d{13})(?=\.\w+$)/, '')

export class Uploads {
  readonly images = new Map<string, ImageFile>()
  readonly #byAddress = new Map<string, Item>()
  readonly #done = new Map<string, Promise<Upload>>()
  readonly #find: (path: string) => string | undefined
  readonly #downloadsFor: readonly string[] | undefined
  readonly #progress: OnProgress

  /** Only files that are listed in `folder` are read. With `downloadsFor`, the site's origins, the others are fetched. */
  constructor(
    attachments: readonly Item[],
    folder: string | undefined,
    downloadsFor: readonly string[] | undefined,
    progress: OnProgress,
  ) {
    this.#find = finder(
      folder ? filesIn(folder, isIgnored).map((file) => [file, join(folder, file)]) : [],
    )
    this.#downloadsFor = downloadsFor
    this.#progress = progress
    for (const spell of [asUploaded, String]) {
      for (const item of attachments) {
        const url = URL.parse(item.url)
        if (url) this.#byAddress.set(spell(addressOf(url)), item)
      }
    }
  }

  attachmentAt(url: URL): Item | undefined {
    return this.#byAddress.get(addressOf(url)) ?? this.#byAddress.get(withoutSize(addressOf(url)))
  }

  ofAttachment(item: Item): Promise<Upload> {
    return this.#once(
      item.url,
      metaOf(item, '_wp_attached_file'),
      plainText(metaOf(item, '_wp_attachment_image_alt')),
    )
  }

  /** Undefined for an address that is not one of the library. `isOwn` says that it is on the site. */
  async at(url: URL, isOwn: boolean): Promise<Upload | undefined> {
    const attachment = this.attachmentAt(url)
    if (attachment) return this.ofAttachment(attachment)
    return isOwn && UPLOADS.test(url.pathname)
      ? this.#once(url.origin + url.pathname, '', '')
      : undefined
  }

  #once(url: string, stored: string, alt: string): Promise<Upload> {
    const upload = this.#done.get(url) ?? this.#load(url, stored, alt)
    this.#done.set(url, upload)
    return upload
  }

  async #load(url: string, stored: string, alt: string): Promise<Upload> {
    const path = unescaped(URL.parse(url)?.pathname ?? '')
      .replace(UPLOADS, '')
      .replace(/^\//, '')
    const name = basename(path).normalize()
    this.#progress(`Files: ${this.#done.size}`)
    try {
      const local = [stored, path, asUploaded(path), withoutSize(path)]
        .map((each) => this.#find(each) ?? (each && this.#find(`*/${each}`)))
        .find(Boolean)
      const file =
        local ||
        downloaded(url) ||
        (this.#downloadsFor && (await download(url, this.#downloadsFor)))
      if (!file)
        return {
          problem: 'is not in the uploads folder. Name that with --files, or add --download',
        }
      const id = await collectImage(this.images, { name, alt }, () => readFileSync(file))
      return { id, url: mediaUrl(id, name), name, alt }
    } catch (error) {
      if (!(error instanceof ParseError)) throw error
      return {
        problem: error.message
          .replace(`shows ${name}.`, 'cannot be uploaded.')
          .replace(`shows ${name}, which `, ''),
      }
    }
  }
}
