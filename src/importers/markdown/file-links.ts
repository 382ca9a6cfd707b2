/** Where the links and images of a Markdown file lead. */

import { ANCHOR_PREFIX } from '../../core/markup/anchors.ts'
import { ParseError } from '../../core/media/decode.ts'
import { excerptOf, type Warn } from '../../core/protocol/import-notes.ts'
import { literalName } from '../../core/url/name-from.ts'
import { pathOf, unescaped, urlOf } from '../../core/url/path.ts'
import { joinPath, PAGE_FILE } from '../shared/file-names.ts'
import { mediaUrl } from '../shared/media-url.ts'
import type { Resolver } from '../shared/rich-text.ts'
import type { Folder } from './folder.ts'
import { WIKI_SCHEME } from './syntax/wiki.ts'

/** What a wiki link may mean: a file beside this one, one from the top, or one anywhere. A folder comes last. */
export const candidatesNamed = (file: string, name: string): string[] =>
  [`${name}.md`, name].flatMap((each) => [joinPath(file, each), each, `*/${each}`])

/** What an address may mean, the likeliest first. There is none for one that leads out of the site. */
function candidatesOf(file: string, address: string): string[] {
  if (address.startsWith(WIKI_SCHEME))
    return candidatesNamed(file, unescaped(address.slice(WIKI_SCHEME.length)))
  if (/^(?:\/\/|\/media\/[\da-f]{32}-|[a-z][a-z\d+.-]*:)/i.test(address)) return []
  const path = unescaped(address)
    .replaceAll('\\', '/')
    .replace(/^(?:@site(?:\/static)?|[@~])\//, '/')
  if (path.startsWith('/')) return [path]
  // Most generators serve `a/b.md` as `a/b/`, and authors write links from there.
  const candidates = [joinPath(file, path), joinPath(`${file.replace(PAGE_FILE, '')}/`, path)]
  return /^\.{0,2}\/|^\.+$/.test(path)
    ? candidates
    : [...candidates, path, ...(/\.\w+$/.test(path) ? [`*/${path}`] : [])]
}

export function firstFound(
  candidates: readonly string[],
  find: (path: string) => string | undefined,
): string | undefined {
  return candidates.values().map(find).find(Boolean)
}

/** As it was most likely typed, for messages and for finding its line. */
const typed = (url: string): string => unescaped(url.replace(WIKI_SCHEME, ''))

export class FileLinks implements Resolver {
  readonly #key: string
  readonly #file: string
  readonly #folder: Folder
  readonly #warn: Warn

  constructor(key: string, file: string, folder: Folder, warn: Warn) {
    this.#key = key
    this.#file = file
    this.#folder = folder
    this.#warn = warn
  }

  async link(url: string): ReturnType<Resolver['link']> {
    const [, address = '', query = '', fragment = ''] = /^([^?#]*)([^#]*)#?(.*)$/s.exec(url) ?? []
    if (!address)
      return fragment
        ? { href: query + (this.#ownAnchor(url, unescaped(fragment)) || '#') }
        : undefined
    const candidates = candidatesOf(this.#file, address)
    if (candidates.length === 0) return undefined
    const key = firstFound(candidates, this.#folder.page)
    if (key)
      return {
        href: urlOf(key) + query + this.#anchor(url, key, unescaped(fragment)),
        page: pathOf(key),
      }
    const found = firstFound(candidates, this.#folder.file)
    const href = found && (await this.#urlOf(found, url))
    if (!found)
      this.#note('link', `The link ${excerptOf(typed(url))} leads to no page of the folder`, url)
    return href ? { href: href + (fragment && `#${fragment}`) } : undefined
  }

  async file(url: string): Promise<string | undefined> {
    const found = this.#findFile(url)
    return found && this.#urlOf(found, url)
  }

  /** For a field. */
  async id(url: string): Promise<string | undefined> {
    const found = this.#findFile(url)
    return found && this.#upload(found, url)
  }

  #findFile(url: string): string | undefined {
    const candidates = candidatesOf(this.#file, url.replace(/[?#].*/s, ''))
    const found = firstFound(candidates, this.#folder.file)
    if (!found && candidates.length > 0)
      this.#note(
        'file',
        `The file ${excerptOf(typed(url))} is not in the folder${url.startsWith('/') ? ', nor in a static one' : ''}`,
        url,
      )
    return found
  }

  async #upload(found: string, url: string): Promise<string | undefined> {
    try {
      return await this.#folder.upload(found)
    } catch (error) {
      if (!(error instanceof ParseError)) throw error
      return void this.#note('file', `It ${error.message}`, url)
    }
  }

  async #urlOf(found: string, url: string): Promise<string | undefined> {
    const id = await this.#upload(found, url)
    return id && mediaUrl(id, found)
  }

  #anchor(url: string, key: string, fragment: string): string {
    if (!fragment) return ''
    const id = this.#folder.anchor(key, fragment)
    if (id === undefined && fragment !== 'top')
      this.#note('link', `The link ${excerptOf(typed(url))} leads to no heading of its page`, url)
    return id === '' ? '' : `#${id ?? ANCHOR_PREFIX + literalName(fragment)}`
  }

  /** Within a page, a target's own name goes on working where the page is shown in another. */
  #ownAnchor(url: string, fragment: string): string {
    if (fragment === 'top' && !this.#folder.anchor(this.#key, fragment)) return ''
    const anchor = this.#anchor(url, this.#key, fragment)
    return anchor === `#${ANCHOR_PREFIX}${literalName(fragment)}`
      ? url.slice(url.indexOf('#'))
      : anchor
  }

  #note(kind: 'link' | 'file', message: string, url: string): void {
    // A part without escapes, which is spelled the same in the file.
    this.#warn(
      kind,
      message,
      typed(url)
        .match(/[^\s%]+/g)
        ?.sort((a, b) => b.length - a.length)[0],
    )
  }
}
