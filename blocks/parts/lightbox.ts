import { field, type Html, html, type Image, raw, type Tag } from 'flexedge'
import { picture } from './picture.ts'
import { thumbnailLinks } from './thumbnail.ts'

export const lightboxSettings = {
  previous: field.text({ default: 'Previous image', translations: { de: 'Vorheriges Bild' } }),
  next: field.text({ default: 'Next image', translations: { de: 'Nächstes Bild' } }),
  close: field.text({ default: 'Close', translations: { de: 'Schließen' } }),
}

const SCRIPT = `
document.addEventListener('click', (event) => {
  const link = event.target.closest('.fx-gallery > a')
  if (!link || event.defaultPrevented || event.metaKey || event.ctrlKey || event.shiftKey) return
  event.preventDefault()
  const gallery = link.parentElement
  const links = [...gallery.querySelectorAll('a')]
  const add = (parent, name, properties) => parent.appendChild(Object.assign(document.createElement(name), properties))
  const dialog = add(document.body, 'dialog', { className: 'fx-lightbox', onclose: () => dialog.remove() })
  const button = (name, onclick) => add(dialog, 'button', { type: 'button', className: 'fx-control fx-' + name, ariaLabel: gallery.dataset[name], onclick })
  const image = add(dialog, 'img')
  const caption = add(dialog, 'p', { ariaLive: 'polite' })
  let index = links.indexOf(link)
  const move = (step) => {
    index = (index + step + links.length) % links.length
    const { href, ariaLabel } = links[index]
    Object.assign(image, { src: href, alt: '' })
    dialog.ariaLabel = caption.textContent = ariaLabel
  }
  button('close', () => dialog.close())
  if (links.length > 1) button('previous', () => move(-1)), button('next', () => move(1))
  const right = gallery.matches(':dir(rtl)') ? -1 : 1
  let touched
  dialog.onclick = ({ target }) => { if (target === dialog) dialog.close() }
  dialog.onkeydown = ({ key }) => move({ ArrowLeft: -right, ArrowRight: right }[key] ?? 0)
  dialog.addEventListener('touchstart', ({ touches }) => { touched = touches.length === 1 ? touches[0].clientX : NaN })
  dialog.addEventListener('touchend', ({ changedTouches: [{ clientX }] }) => { if (Math.abs(touched - clientX) > 50) move(right * Math.sign(touched - clientX)) })
  move(0)
  dialog.showModal()
})`

export const lightboxScript = html`<script type="module">${raw(SCRIPT)}</script>`

/** Square thumbnails that open in a `<dialog>`. Without scripts, each is a link to its image. */
export function thumbnails(
  tag: Tag,
  images: readonly Image[],
  { image, previous, next, close }: Record<'image' | keyof typeof lightboxSettings, string>,
): Html {
  tag
    .addClass('fx-gallery')
    .setAttributes({ 'data-previous': previous, 'data-next': next, 'data-close': close })
  return html`${tag.open()}${thumbnailLinks(images, image, (each) => picture(each, '(min-width: 1200px) 600px, 50vw', 1))}${tag.close()}`
}
