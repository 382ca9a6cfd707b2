import { limits } from '../config/limits.ts'
import type { Focus } from './names.ts'
import { parseId, variantName } from './names.ts'

/**
 * One size of an image, as `image.size()` returns it.
 *
 * @example
 * const { url, width, height }: ImageSize = photo.size(800)
 */
export interface ImageSize {
  /** The address of this size. */
  url: string
  /** Its width in pixels. */
  width: number
  /** Its height in pixels. */
  height: number
}

/**
 * An uploaded image, as `field.image` and `field.images` return it.
 *
 * @example
 * const img = (image: Image) => html`<img src="${image.size(800).url}" alt="${image.alt}">`
 */
export class Image implements ImageSize {
  /**
   * The image's id in the library. It holds the file's hash, size and type.
   *
   * @example
   * const cover = { id: photo.id, alt: 'The workshop' } // as an image field is written
   */
  readonly id: string
  /**
   * The alt text that the image has in this place, or `''`.
   *
   * @example
   * html`<img src="${photo.url}" alt="${photo.alt}">`
   */
  readonly alt: string
  /**
   * The address of the whole image, starting with `/media/`.
   *
   * @example
   * html`<a href="${photo.url}">Full size</a>`
   */
  readonly url: string
  /**
   * The width of the whole image in pixels, measured upright.
   *
   * @example
   * html`<img src="${photo.url}" width="${photo.width}" height="${photo.height}" alt="">`
   */
  readonly width: number
  /**
   * The height of the whole image in pixels, measured upright.
   *
   * @example
   * const isPortrait = photo.height > photo.width
   */
  readonly height: number
  /**
   * The focal point, which every crop keeps in view. Null stands for the middle. Editors set it in
   * the library or beside the image.
   *
   * @example
   * const { x, y } = photo.focus ?? { x: 0.5, y: 0.5 }
   * html`<img src="${photo.url}" alt="" style="object-position: ${x * 100}% ${y * 100}%">`
   */
  readonly focus: Focus | null
  /** Undefined where variants cannot be made, or make no sense. */
  readonly #key: string | undefined

  /** @internal */
  constructor(id: string, alt: string, variantKey: string | undefined, focus: Focus | null = null) {
    this.focus = focus
    const { width, height } = parseId(id)
    this.id = id
    this.alt = alt
    this.url = `/media/${id}`
    this.width = width
    this.height = height
    this.#key = id.endsWith('.svg') ? undefined : variantKey
  }

  /**
   * Returns the image cropped to a width and a height, or scaled to a width. An image is never
   * enlarged. A size that is too large shrinks and keeps its proportions. It throws unless both
   * numbers are positive.
   *
   * @example
   * const { url, width, height } = photo.size(300, 300)
   * html`<img src="${url}" width="${width}" height="${height}" alt="${photo.alt}">`
   */
  size(width: number, height: number = (width * this.height) / this.width): ImageSize {
    if (!(width > 0 && height > 0)) throw new RangeError(`${width} × ${height} is not a size`)
    const scale = Math.min(
      1,
      this.width / width,
      this.height / height,
      limits.variantPixels / Math.max(width, height),
    )
    const [across, down] = [width, height].map((side) => Math.max(Math.round(side * scale), 1)) as [
      number,
      number,
    ]
    const isCrop = Math.abs(down - (across * this.height) / this.width) > 1
    const url = this.#key
      ? `${this.url}/${variantName(this.#key, this.id, across, down, (isCrop && this.focus) || undefined)}`
      : this.url
    return { url, width: across, height: down }
  }

  /**
   * Returns the value of a `srcset` attribute with these widths. With `ratio`, the width divided by
   * the height, each size is cropped to it.
   *
   * @example
   * html`<img srcset="${photo.srcset([400, 800, 1200], 3 / 2)}" sizes="50vw" alt="${photo.alt}">`
   */
  srcset(widths: readonly number[], ratio: number = this.width / this.height): string {
    if (!this.#key) return `${this.url} ${this.width}w`
    const sizes = widths.map((width) => this.size(width, width / ratio))
    return [...new Map(sizes.map(({ url, width }) => [width, `${url} ${width}w`])).values()].join(
      ', ',
    )
  }
}
