import { limits } from '../config/limits.ts'
import type { Focus } from './names.ts'
import { parseId, variantName } from './names.ts'

export interface ImageSize {
  url: string
  width: number
  height: number
}

/** An uploaded image. */
export class Image implements ImageSize {
  readonly id: string
  readonly alt: string
  readonly url: string
  readonly width: number
  readonly height: number
  /** What a crop keeps in view. Null stands for the middle. */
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
   * The image cropped to a size, or scaled to a width. It is never enlarged: too large a size shrinks,
   * keeping its proportions.
   *
   * @example
   * html`<img src="${image.size(300, 300).url}" alt="${image.alt}">`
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

  /** For a `srcset` attribute. With `ratio`, width over height, each size is cropped to it. */
  srcset(widths: readonly number[], ratio: number = this.width / this.height): string {
    if (!this.#key) return `${this.url} ${this.width}w`
    const sizes = widths.map((width) => this.size(width, width / ratio))
    return [...new Map(sizes.map(({ url, width }) => [width, `${url} ${width}w`])).values()].join(
      ', ',
    )
  }
}
