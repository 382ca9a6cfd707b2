import { defineBlock, defineField, field, html, raw } from 'flexedge'
import * as v from 'valibot'
import { contentRenderer } from '../renderers/content.ts'

/**
 * The value of the `embed` block's `url` field.
 *
 * @example
 * const link = ({ page, service }: Hosted) => html`<a href="${page}">Watch on ${service}</a>`
 */
export interface Hosted {
  /** `YouTube` or `Vimeo`. */
  service: string
  /** The address of the video's own page, for visitors without scripts. */
  page: string
  /** The address to load in an `<iframe>`. */
  player: string
}

/** From `90`, `90s` or `1h2m3s`. */
function secondsIn(text: string): number {
  const [, hours = 0, minutes = 0, seconds = 0] =
    /^(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s?)?$/.exec(text) ?? []
  return +hours * 3600 + +minutes * 60 + +seconds
}

function hostedAt(address: string): Hosted | undefined {
  const url = URL.parse(address.trim().replace(/^(?!https?:\/\/)/i, 'https://'))
  if (!url) return undefined
  const { href: page, hostname, pathname, searchParams, hash } = url
  const start = secondsIn(
    searchParams.get('t') ?? searchParams.get('start') ?? hash.replace('#t=', ''),
  )
  if (/^(?:(?:www|m|music)\.)?(?:youtube(?:-nocookie)?\.com|youtu\.be)$/.test(hostname)) {
    const id = /^(?:\/(?:embed|shorts|live|v))?\/(?!videoseries)([\w-]{11})\/?$/.exec(
      pathname === '/watch' ? `/${searchParams.get('v')}` : pathname,
    )?.[1]
    return id
      ? {
          service: 'YouTube',
          page,
          player: `https://www.youtube-nocookie.com/embed/${id}?autoplay=1&start=${start}`,
        }
      : undefined
  }
  // An unlisted video has a second part.
  const [, id, key = searchParams.get('h')] =
    /(?<!showcase|album|event)\/(\d+)(?:\/([\da-f]+))?\/?$/.exec(pathname) ?? []
  if (!id || !/^(?:(?:www|player)\.)?vimeo\.com$/.test(hostname)) return undefined
  return {
    service: 'Vimeo',
    page,
    player: `https://player.vimeo.com/video/${id}?autoplay=1&dnt=1${key ? `&h=${encodeURIComponent(key)}` : ''}#t=${start}s`,
  }
}

const address = defineField({
  type: 'embed',
  input: 'text',
  schema: v.pipe(
    v.string(),
    v.check(
      (text) => !text || hostedAt(text) !== undefined,
      'Expected the address of a video on YouTube or Vimeo',
    ),
  ),
  read: (text) => hostedAt(text ?? '') ?? null,
})

const SCRIPT = `
document.addEventListener('click', (event) => {
  const link = event.target.closest('.fx-embed a[data-player]')
  if (!link) return
  event.preventDefault()
  const frame = Object.assign(document.createElement('iframe'), { src: link.dataset.player, title: link.textContent, allow: 'autoplay; fullscreen; picture-in-picture', referrerPolicy: 'strict-origin-when-cross-origin' })
  link.closest('.fx-embed').replaceChildren(frame)
  frame.focus()
})`

export const embedScript = html`<script type="module">${raw(SCRIPT)}</script>`

/** A video on YouTube or Vimeo. Nothing is fetched from there, not even a picture, until the visitor asks for it. */
export const embedDefinition = defineBlock({
  name: 'embed',
  title: 'YouTube or Vimeo',
  icon: 'youtube',
  palette: { group: 'Media', synonyms: ['video', 'film'] },
  renderer: contentRenderer,
  summary: '{label} [• {title}]',
  fields: {
    url: address('Address'),
    title: field.text('Title'),
    poster: field.image('Shown until it plays'),
  },
  settings: {
    button: field.text({ default: 'Play', translations: { de: 'Abspielen' } }),
    notice: field.text({
      default: 'It is loaded from {service}, which then sees your IP address.',
      translations: { de: 'Es wird von {service} geladen, das dabei Ihre IP-Adresse erfährt.' },
    }),
  },
  searchText: (block, index) => index.add(block.title),
})
