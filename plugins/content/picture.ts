import type { Printable } from 'flexedge'
import { type Html, html, type Image } from 'flexedge'

const WIDTHS = [400, 800, 1200, 1800]

/** For where an image cannot be resized, and a style sheet does the cropping. */
export const focusStyle = ({ focus }: Image): Printable =>
  focus &&
  html` style="object-position:${Math.round(focus.x * 100)}% ${Math.round(focus.y * 100)}%"`

/** An `<img>` from which the browser picks a size. With `ratio`, it is cropped to that. */
export function picture(
  image: Image,
  sizes: string,
  ratio: number = image.width / image.height,
): Html {
  const { url, width, height } = image.size(1200, 1200 / ratio)
  return html`<img src="${url}" srcset="${image.srcset(WIDTHS, ratio)}" sizes="${sizes}" width="${width}" height="${height}" alt="${image.alt}" loading="lazy"${focusStyle(image)}>`
}
