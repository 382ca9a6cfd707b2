import { field, type Html, html, type Image } from 'flexedge'
import { focusStyle } from './picture.ts'

/** What screen readers call an image that has no alt text. */
export const thumbnailSettings = {
  image: field.text({ default: 'Image {number}', translations: { de: 'Bild {number}' } }),
}

/** Squares of `side` pixels, each of which links to its whole image. */
export const thumbnailLinks = (images: readonly Image[], label: string, side: number): Html[] =>
  images.map((image, index) => {
    const { url, width, height } = image.size(side, side)
    const name = image.alt || label.replace('{number}', String(index + 1))
    return html`<a href="${image.size(1800).url}" data-type="image" aria-label="${name}"><img src="${url}" width="${width}" height="${height}" alt="${image.alt}" loading="lazy"${focusStyle(image)}></a>`
  })
