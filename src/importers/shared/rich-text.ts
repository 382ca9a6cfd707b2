/** HTML from elsewhere as rich text: its links tied to pages, its files uploaded, and each loss told. */

import { Parser } from 'htmlparser2'
import { escapeText } from '../../core/html/html.ts'
import { isHeading } from '../../core/markup/anchors.ts'
import { isSafeLink } from '../../core/markup/link.ts'
import { sanitize } from '../../core/markup/sanitize.ts'
import { ParseError } from '../../core/media/decode.ts'
import { excerptOf, type Warn } from '../../core/protocol/import-notes.ts'
import { messageOf } from '../../core/utils/errors.ts'

export interface LinkTarget {
  href: string
  /** The path of the page that the link is to follow. */
  page?: string
}

/** Each returns undefined for an address that stays as it is. */
export interface Resolver {
  link(url: string): Promise<LinkTarget | undefined>
  /** For an image, a video or audio. */
  file(url: string): Promise<string | undefined>
}

/** Rich text has no frames, but it can lead to what one showed. */
function framesAsLinks(html: string, warn: Warn): string {
  let [result, done, isInFrame] = ['', 0, false]
  const parser: Parser = new Parser({
    onopentag(name, { src = '', title }) {
      if (name !== 'iframe' || !/^(?:https?:)?\/\//.test(src)) return
      warn('converted', `<iframe> (${excerptOf(src)}) has become a link`, '<iframe')
      result += `${html.slice(done, parser.startIndex)}<p><a href="${escapeText(src)}">${escapeText(title || src)}</a></p>`
      done = parser.endIndex + 1
      isInFrame = true
    },
    onclosetag(name, isImplied) {
      if (name !== 'iframe' || !isInFrame) return
      if (!isImplied) done = parser.endIndex + 1
      isInFrame = false
    },
  })
  if (/<iframe/i.test(html)) parser.end(html)
  return result + html.slice(done)
}

const FILE_ATTRIBUTES = ['src', 'poster']
const SHOWS_FILES = /^(?:img|video|audio|source|track)$/

/** The page's title is its one `h1`, so where the text has another, all its headings go a level down. `tags` renames instead. */
export async function toRichText(
  given: string,
  resolver: Resolver,
  warn: Warn,
  tags: ReadonlyMap<string, string> = new Map(),
): Promise<string> {
  const html = framesAsLinks(given, warn)
  const links: string[] = []
  const files: string[] = []
  let hasH1 = false
  try {
    sanitize(html, 'flow', (name, attributes) => {
      hasH1 ||= name === 'h1' && !tags.has('h1')
      if (name === 'a' && attributes.href) links.push(attributes.href)
      if (SHOWS_FILES.test(name))
        files.push(...FILE_ATTRIBUTES.flatMap((key) => attributes[key] || []))
      return name
    })
  } catch (error) {
    throw new ParseError(`cannot be stored. ${messageOf(error)}`)
  }
  const targets = new Map<string, LinkTarget | undefined>()
  const sources = new Map<string, string | undefined>()
  for (const url of links) targets.set(url, await resolver.link(url))
  for (const url of files) sources.set(url, await resolver.file(url))

  const rewrite = (name: string, attributes: Record<string, string>): string => {
    const target = name === 'a' && targets.get(attributes.href ?? '')
    if (target)
      Object.assign(attributes, { href: target.href }, target.page && { 'data-page': target.page })
    else if (name === 'a' && attributes.href && !isSafeLink(attributes.href)) {
      warn(
        'link',
        `The link ${excerptOf(attributes.href)} is of a kind that is not allowed, and only its text stays`,
        attributes.href,
      )
      return ''
    }
    for (const key of SHOWS_FILES.test(name) ? FILE_ATTRIBUTES : []) {
      const source = sources.get(attributes[key] ?? '')
      if (!source) continue
      attributes[key] = source
      delete attributes.srcset
      delete attributes.sizes
    }
    return (
      tags.get(name) ?? (hasH1 && isHeading(name) ? `h${Math.min(Number(name[1]) + 1, 6)}` : name)
    )
  }
  return sanitize(html, 'flow', rewrite, (what) =>
    warn(
      'markup',
      `Rich text cannot hold ${what}, so that is left out`,
      /^<[^>]+/.exec(what)?.[0] ?? `${what.split(' ').at(-1)}=`,
    ),
  ).trim()
}
