/** The blocks of WordPress that have a block of ours. Each returns undefined where ours would lose something. */

import { visibleText } from '../../core/markup/text-index.ts'
import { isAcceptedFile } from '../../core/media/file-types.ts'
import { IMAGE_ID } from '../../core/media/names.ts'
import type { Warn } from '../../core/protocol/import-notes.ts'
import type { Stored } from '../../core/utils/json.ts'
import { toRichText } from '../shared/rich-text.ts'
import { elementsIn } from './blocks.ts'
import { plainText } from './export.ts'
import type { ItemLinks } from './links.ts'

export type Leaf = [type: string, fields: Stored]

interface Context {
  links: ItemLinks
  warn: Warn
  posts: string
}

type Maker = (html: string, attributes: Stored, context: Context) => Promise<Leaf | undefined>

const PLAYABLE =
  /^https?:\/\/(?:(?:www\.)?youtube\.com\/(?:watch\?v=|embed\/|shorts\/)[\w-]{11}(?:[?&].*)?|youtu\.be\/[\w-]{11}(?:\?.*)?|(?:www\.)?vimeo\.com\/\d+)$/

const isPlain = (html: string): boolean => !html.includes('<')
const captionIn = (html: string): string => elementsIn(html, 'figcaption')[0]?.inner.trim() ?? ''
const line = async (html: string, { links, warn }: Context): Promise<string | undefined> =>
  html ? toRichText(html, links, warn) : undefined

const player =
  (name: 'audio' | 'video'): Maker =>
  async (html, _attributes, context) => {
    const { src = '', poster } = elementsIn(html, name)[0]?.attributes ?? {}
    const file =
      src && !poster && !html.includes('<track') ? await context.links.upload(src) : undefined
    return file && isAcceptedFile(file.id, [name])
      ? [
          name,
          { file: { id: file.id, name: file.name }, caption: await line(captionIn(html), context) },
        ]
      : undefined
  }

const postList: Maker = async (_html, { postsToShow, query }, { posts, warn }) => {
  warn('converted', 'A list of posts has become a plain list of the latest')
  return [
    'page-list',
    {
      selector: `${posts}, limit=${Math.min(Number.parseInt(String(postsToShow ?? Object(query).perPage), 10) || 5, 100)}`,
    },
  ]
}

export const LEAVES: Record<string, Maker> = {
  async heading(html) {
    const [heading] = elementsIn(html, /^h[1-6]$/)
    const level = /<(h[2-6])/.exec(html)?.[1] ?? 'h2'
    const isPlainHeading = heading && isPlain(heading.inner) && !/has-text-align|\[/.test(html)
    return isPlainHeading
      ? ['heading', { text: plainText(heading.inner), level, anchor: heading.attributes.id }]
      : undefined
  },

  async image(html, { isThumbnail }, context) {
    const [{ attributes: { src = '', alt, width } = {} } = {}] = elementsIn(html, 'img')
    const caption = captionIn(html)
    const [link] = elementsIn(html.replace(caption, ''), 'a')
    // A thumbnail of ours leads to its image anyway.
    const leadsAway =
      link &&
      !(
        isThumbnail &&
        (await context.links.link(link.attributes.href ?? ''))?.href.startsWith('/media/')
      )
    if (leadsAway || (!isThumbnail && (width || /align(?:left|right)|size-thumbnail/.test(html))))
      return undefined
    const file = src ? await context.links.upload(src) : undefined
    return file && IMAGE_ID.test(file.id)
      ? [
          'image',
          { image: { id: file.id, alt: alt || file.alt }, caption: await line(caption, context) },
        ]
      : undefined
  },

  async quote(html, _attributes, context) {
    const [paragraph, ...others] = elementsIn(html, 'p')
    const source = elementsIn(html, 'cite')[0]?.inner ?? ''
    const isAll =
      paragraph &&
      others.length === 0 &&
      isPlain(paragraph.inner) &&
      plainText(html).replaceAll(' ', '') ===
        plainText(paragraph.inner + source).replaceAll(' ', '')
    return isAll && !/<img| id=/.test(html)
      ? ['quote', { text: plainText(paragraph.inner), source: await line(source, context) }]
      : undefined
  },

  async code(html) {
    const [code] = elementsIn(html, 'code')
    return code && isPlain(code.inner) ? ['code', { code: visibleText(code.inner) }] : undefined
  },

  separator: async () => ['ruler', {}],

  async button(html, _attributes, { links }) {
    const [{ attributes: { href = '' } = {}, inner = '' } = {}] = elementsIn(html, 'a')
    if (!/^(?:https?:|mailto:|tel:|\/)/.test(href)) return undefined
    const { href: url, page } = (await links.link(href)) ?? { href }
    const style = html.includes('is-style-outline') ? 'default' : 'primary'
    // Only a link within a text both follows its page and has a fragment.
    return page && url.includes('#')
      ? undefined
      : ['button', { text: plainText(inner), style, ...(page ? { page } : { url }) }]
  },

  async embed(html, { url }) {
    const caption = captionIn(html)
    return PLAYABLE.test(String(url)) && !caption.includes('<a')
      ? ['embed', { url, title: plainText(caption) }]
      : undefined
  },

  async file(html, _attributes, { links }) {
    const [{ attributes: { href = '' } = {}, inner = '' } = {}] = elementsIn(html, 'a')
    const file = href ? await links.upload(href) : undefined
    return file && !IMAGE_ID.test(file.id)
      ? ['download', { file: { id: file.id, name: file.name }, text: plainText(inner) }]
      : undefined
  },

  audio: player('audio'),
  video: player('video'),
  'latest-posts': postList,
  query: postList,
}
