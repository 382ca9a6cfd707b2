/** Images that arrive in a text are uploaded. Until then a stand-in keeps the place of each. */

import { messageOf } from '../../core/utils/errors.ts'
import { STAND_IN } from '../editing/issues.ts'
import { newId } from '../editing/outline.ts'
import { upload } from '../state/api.ts'
import { notify } from '../state/notices.ts'

/** Changes each text that may have a stand-in, wherever that has gone meanwhile. */
export type UpdateMarkup = (change: (markup: string) => string) => void

/** By hand, since the content security policy lets no data URL be fetched. */
async function fileAt(address: string): Promise<File> {
  const [, type, base64] = /^data:(image\/[\w+]+);base64,([\w+/=\s]+)$/.exec(address) ?? []
  if (base64)
    return new File([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], 'Pasted image', {
      type,
    })
  if (!address.startsWith('https:')) throw new Error('The clipboard does not contain it')
  const response = await fetch(address, {
    credentials: 'omit',
    referrerPolicy: 'no-referrer',
    signal: AbortSignal.timeout(60_000),
  }).catch(() => undefined)
  if (!response?.ok) throw new Error(`${new URL(address).host} does not allow downloading it`)
  const name = /[^/]{1,80}\.\w{3,4}$/.exec(new URL(address).pathname)?.[0]
  return new File([await response.blob()], name ?? 'Pasted image')
}

const onStandIn =
  (src: string, change: (image: Element) => void) =>
  (markup: string): string => {
    if (!markup.includes(src)) return markup
    const { body } = new DOMParser().parseFromString(markup, 'text/html')
    for (const image of body.querySelectorAll(`img[src="${src}"]`)) change(image)
    return body.innerHTML
  }

/** What is left of an image that could not be had: words that say so, with its address if it has one. */
function leaveTrace(image: Element, source: File | string): void {
  const isLinked = typeof source === 'string' && /^https?:/.test(source) && !image.closest('a')
  const trace = image.ownerDocument.createElement(isLinked ? 'a' : 'span')
  if (isLinked) trace.setAttribute('href', source)
  trace.textContent = `[${['Missing image', image.getAttribute('alt')].filter(Boolean).join(': ')}]`
  image.replaceWith(isLinked ? trace : trace.textContent)
}

async function fill(src: string, source: File | string, updateMarkup: UpdateMarkup): Promise<void> {
  try {
    const file = typeof source === 'string' ? await fileAt(source) : source
    const { url, width, height, alt, notes } = await upload(file, () => {})
    if (!width) throw new Error('It is not an image')
    if (notes) notify(notes.join(' '), true)
    updateMarkup(
      onStandIn(src, (image) => {
        for (const [name, value] of Object.entries({
          src: url,
          alt: image.getAttribute('alt') || alt,
          width,
          height,
        }))
          image.setAttribute(name, String(value))
      }),
    )
  } catch (error) {
    updateMarkup(onStandIn(src, (image) => leaveTrace(image, source)))
    notify(
      `An image could not be added: ${messageOf(error).replace(/\.$/, '')}. Its place is marked, for you to add it there.`,
      true,
    )
  }
}

/** One after another, so that a long document does not start a hundred at once. */
let uploads: Promise<unknown> = Promise.resolve()

/** Returns the address of the stand-in. */
export function beginUpload(source: File | string, updateMarkup: UpdateMarkup): string {
  const src = `${STAND_IN}#${newId()}`
  uploads = uploads.then(() => fill(src, source, updateMarkup))
  return src
}

/** Takes each image that is not the site's own into the library. */
export function adoptImages(body: Element, updateMarkup: UpdateMarkup): void {
  for (const image of body.querySelectorAll('img')) {
    const address = (image.getAttribute('src') ?? '').replace(/^\/\//, 'https://')
    const own = address.startsWith(`${location.origin}/`)
      ? address.slice(location.origin.length)
      : address
    image.setAttribute(
      'src',
      own.startsWith('/')
        ? own.replace(/^(\/media\/[^/]+)\/.*/, '$1')
        : beginUpload(address, updateMarkup),
    )
    for (const name of ['srcset', 'sizes']) image.removeAttribute(name)
  }
}
