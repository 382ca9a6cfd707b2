import { field, type Html, html, type Image } from 'flexedge'

/** What screen readers call an image that has no alt text. */
export const thumbnailSettings = {
  image: field.text({ default: 'Image {number}', translations: { de: 'Bild {number}' } }),
}

/** Each thumbnail in a link to its whole image. */
export const thumbnailLinks = (
  images: readonly Image[],
  label: string,
  thumbnail: (image: Image) => Html,
): Html[] =>
  images.map((image, index) => {
    const name = image.alt || label.replace('{number}', String(index + 1))
    return html`<a href="${image.size(1800).url}" data-type="image" aria-label="${name}">${thumbnail(image)}</a>`
  })
