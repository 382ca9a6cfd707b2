import { type Html, html, type Image, type Printable } from 'flexedge'

const WIDTHS = [400, 800, 1200, 1800]

const position = ({ focus }: Image): string | null =>
  focus && `object-position:${Math.round(focus.x * 100)}% ${Math.round(focus.y * 100)}%`

/** For where an image cannot be resized, and a style sheet does the cropping. */
export const focusStyle = (image: Image): Printable =>
  image.focus && html` style="${position(image)}"`

interface PictureOptions {
  /** For an image on the first screen, which is then fetched at once. */
  priority?: boolean
  /** Crops it by a style where the site cannot resize it, and no style sheet knows the ratio. */
  forceRatio?: boolean
}

/**
 * An `<img>` from which the browser picks a size. With `ratio`, it is cropped to that.
 *
 * @example
 * picture(cover, '(min-width: 960px) 50vw, 100vw', 3 / 2, { priority: true })
 */
export function picture(
  image: Image,
  sizes: string,
  ratio: number = image.width / image.height,
  { priority, forceRatio }: PictureOptions = {},
): Html {
  const { url, width, height } = image.size(1200, 1200 / ratio)
  const style =
    forceRatio && url === image.url
      ? html` style="aspect-ratio:${width}/${height};object-fit:cover;${position(image)}"`
      : focusStyle(image)
  const loading = priority ? html`fetchpriority="high"` : html`loading="lazy"`
  return html`<img src="${url}" srcset="${image.srcset(WIDTHS, ratio)}" sizes="${sizes}" width="${width}" height="${height}" alt="${image.alt}" ${loading}${style}>`
}
