import { type Html, html, type Image, type Printable } from 'flexedge'

const WIDTHS = [400, 800, 1200, 1800]

const position = ({ focus }: Image): string | null =>
  focus && `object-position:${Math.round(focus.x * 100)}% ${Math.round(focus.y * 100)}%`

/** For where an image cannot be resized, and a style sheet does the cropping. */
export const focusStyle = (image: Image): Printable =>
  image.focus && html` style="${position(image)}"`

/** The options of `picture`. */
interface PictureOptions {
  /**
   * Fetches the image at once and with high priority, instead of lazily. Use it for an image on the
   * first screen.
   *
   * @example
   * picture(photo, '100vw', undefined, { priority: true })
   */
  priority?: boolean
  /**
   * Crops the image with an inline style where the site cannot resize it. Use it when your
   * stylesheet does not set the ratio.
   *
   * @example
   * picture(photo, '50vw', 1, { forceRatio: true })
   */
  forceRatio?: boolean
}

/**
 * Returns an `<img>` with a `srcset` of 400, 800, 1,200 and 1,800 pixels. `sizes` is the attribute
 * of that name. With `ratio`, the width divided by the height, the image is cropped. It loads
 * lazily unless it has `priority`.
 *
 * @example
 * picture(photo, '(min-width: 960px) 50vw, 100vw', 3 / 2)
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
