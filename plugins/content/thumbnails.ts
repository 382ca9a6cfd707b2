import { field, type Html, html, type Image, type Tag } from 'flexedge'
import { focusStyle } from './picture.ts'

function thumbnail(image: Image, label: string): Html {
  const { url, width, height } = image.size(300, 300)
  return html`<div><a href="${image.size(1800).url}" data-type="image" aria-label="${image.alt || label}"><img src="${url}" width="${width}" height="${height}" alt="${image.alt}" loading="lazy"${focusStyle(image)}></a></div>`
}

/** What screen readers call an image that has no alt text. */
export const thumbnailSettings = {
  image: field.text({ default: 'Image {number}', translations: { de: 'Bild {number}' } }),
}

/** Without the Images binding a thumbnail is the whole original, which this crops. */
export const thumbnailStyle = html`<style>.fx-gallery img{width:100%;aspect-ratio:1;object-fit:cover}</style>`

/** A grid of square thumbnails that open in a lightbox. */
export function thumbnails(tag: Tag, images: readonly Image[], label: string): Html {
  tag.addClass('fx-gallery uk-grid uk-grid-small uk-child-width-1-2 uk-child-width-1-4@s uk-margin')
  tag.setAttributes({ 'data-uk-grid': true, 'data-uk-lightbox': true })
  return html`${tag.open()}${images.map((image, index) => thumbnail(image, label.replace('{number}', String(index + 1))))}${tag.close()}`
}
