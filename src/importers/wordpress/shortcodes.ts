/** WordPress's own shortcodes, and addresses on a line of their own, written as the blocks that replaced them. */
import { escapeText } from '../../core/html/html.ts'
import { excerptOf, type Warn } from '../../core/protocol/import-notes.ts'
import { type Arguments, parseArguments } from '../shared/arguments.ts'
import type { Item } from './export.ts'

const SHORTCODE =
  /<(pre|code)\b.*?<\/\1>|<[^<>]*>|\[(\[?)([a-z][\w-]*)(?=[\s\]/])([^[\]]{0,2000}?)\/?\](?:((?:(?!\[\3[\s\]]).){0,20000}?)\[\/\3\])?(\]?)/gis
const ADDRESS_LINE =
  /<(pre|code)\b.*?<\/\1>|\[((?:source)?code|embed)\b.*?\[\/\2\]|^[ \t]*(?:<p>)?(https?:\/\/[^\s<>"]+)(?:<\/p>)?[ \t]*$/gims

export interface Surroundings {
  /** The post's own attachments, and all by their ids. */
  attached: readonly Item[]
  attachments: ReadonlyMap<string, Item>
  warn: Warn
}

const block = (name: string, html: string, attributes = {}): string =>
  `\n\n<!-- wp:${name} ${JSON.stringify(attributes).replaceAll('--', '\\u002d\\u002d')} -->${html}<!-- /wp:${name} -->\n\n`

const figure = (content: string, caption: string, classes = ''): string =>
  `<figure${classes && ` class="${escapeText(classes)}"`}>${content}${caption && `<figcaption>${caption}</figcaption>`}</figure>`

const embed = (url: string): string =>
  block('embed', `<a href="${escapeText(url)}">${escapeText(url)}</a>`, { url })

function gallery(
  { ids, include = ids, link, columns }: Arguments,
  { attached, attachments, warn }: Surroundings,
): string {
  const wanted = include
    ?.split(',')
    .map((id) => id.trim())
    .filter(Boolean)
  for (const id of wanted?.filter((each) => !attachments.has(each)) ?? [])
    warn('file', `The export has no file with the id ${excerptOf(id)}`)
  const items = wanted?.flatMap((id) => attachments.get(id) ?? []) ?? attached
  const images = items.map(({ url, excerpt }) => {
    const img = `<img src="${escapeText(url)}">`
    return block(
      'image',
      figure(link === 'none' ? img : `<a href="${escapeText(url)}">${img}</a>`, excerpt),
    )
  })
  if (items.length === 0) warn('syntax', 'A [gallery] has no images in the export, and is left out')
  return block('gallery', images.join(''), { columns: Number(columns) })
}

function convert(
  name: string,
  given: Arguments,
  content: string,
  around: Surroundings,
): string | undefined {
  switch (name) {
    case 'caption':
    case 'wp_caption': {
      const [, image = '', caption = ''] =
        /^\s*((?:<a [^>]*>\s*)?<img [^>]*>(?:\s*<\/a>)?)?(.*)$/s.exec(content) ?? []
      return block(
        'image',
        figure(image, caption.trim() || escapeText(given.caption ?? ''), given.align),
      )
    }
    case 'gallery':
      return gallery(given, around)
    case 'audio':
    case 'video': {
      const src = Object.values(given).find(
        (value) => /^(?:https?:)?\//.test(value ?? '') && value !== given.poster,
      )
      return src && block(name, `<${name} src="${escapeText(src)}"></${name}>`)
    }
    case 'embed':
    case 'youtube':
    case 'vimeo': {
      const url = (content.trim() || given[0] || given.url)
        ?.replaceAll('&amp;', '&')
        .replace(/^=/, '')
      return url?.startsWith('http') ? embed(url) : undefined
    }
    case 'sourcecode':
    case 'code':
      return content
        ? block('code', `<pre><code>${escapeText(content.replace(/^\n|\n$/g, ''))}</code></pre>`)
        : undefined
    default:
      return undefined
  }
}

/** Any other stays as it is typed, as WordPress shows it once its plugin is gone. */
export const convertShortcodes = (html: string, around: Surroundings): string =>
  html.replace(
    SHORTCODE,
    (
      source,
      _tag,
      escapes,
      name: string | undefined,
      given: string,
      content: string | undefined,
      end,
    ) => {
      if (!name) return source
      if (escapes && end) return `&#91;${source.slice(2, -1)}`
      const converted = convert(
        name.toLowerCase(),
        parseArguments(given.replace(/[“”″]|&quot;|&#822[01];/g, '"')),
        content ?? '',
        around,
      )
      if (converted !== undefined) return escapes + converted + end
      // As "[sic]" is not.
      if (
        content !== undefined ||
        /[=]/.test(given) ||
        /[_-]/.test(name) ||
        /^(?:playlist|wpvideo)$/.test(name)
      )
        around.warn('syntax', `The shortcode [${name}] stays as it is typed`)
      return content === undefined
        ? source
        : source.replace(content, () => convertShortcodes(content, around))
    },
  )

export const convertAddressLines = (html: string): string =>
  html.replace(ADDRESS_LINE, (source, _tag, _shortcode, url?: string) =>
    url ? embed(url.replaceAll('&amp;', '&')) : source,
  )
