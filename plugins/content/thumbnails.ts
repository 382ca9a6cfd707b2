import { type Html, html, type Image, type Tag } from 'flexedge'
import { focusStyle } from '../../blocks/parts/picture.ts'
import { thumbnailLinks } from '../../blocks/parts/thumbnail.ts'

/** Without the Images binding a thumbnail is the whole original, which this crops. */
export const thumbnailStyle = html`<style>.fx-gallery img{width:100%;aspect-ratio:1;object-fit:cover}</style>`

function square(image: Image): Html {
  const { url, width, height } = image.size(300, 300)
  return html`<img src="${url}" width="${width}" height="${height}" alt="${image.alt}" loading="lazy"${focusStyle(image)}>`
}

/** A grid of square thumbnails that open in a lightbox. */
export function thumbnails(tag: Tag, images: readonly Image[], label: string): Html {
  tag.addClass('fx-gallery uk-grid uk-grid-small uk-child-width-1-2 uk-child-width-1-4@s uk-margin')
  tag.setAttributes({ 'data-uk-grid': true, 'data-uk-lightbox': true })
  return html`${tag.open()}${thumbnailLinks(images, label, square).map((link) => html`<div>${link}</div>`)}${tag.close()}`
}
