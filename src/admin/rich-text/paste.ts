import type { Editor } from '@tiptap/core'
import { Parser } from 'htmlparser2'
import { escapeText } from '../../html/html.ts'
import { isVoid } from '../../html/tag.ts'
import { removalNote } from '../../markup/sanitize.ts'
import type { Medium } from '../../protocol/pages.ts'
import { upload } from '../state/api.ts'
import { tell } from '../state/notices.ts'

export function placeImage(editor: Editor, { url: src, alt, width, height }: Medium): void {
  const { from } = editor.state.selection
  editor.chain().focus().insertContent({ type: 'img', attrs: { src, alt, width, height } }).run()
  if (editor.state.doc.nodeAt(from)?.type.name === 'img') editor.commands.setNodeSelection(from)
}

/** Uploads the images among pasted or dropped files, and places them. Gives whether there were any. */
export function takeImages(editor: Editor, files: Iterable<File> = []): boolean {
  const images = [...files].filter(({ type }) => type.startsWith('image/'))
  async function place(): Promise<void> {
    for (const file of images) {
      const medium = await upload(file, (share) =>
        tell(`Uploading ${file.name}: ${Math.round(share * 100)}%`),
      )
      if (editor.isDestroyed)
        return tell(`${file.name} is in the library, since its block was closed meanwhile.`)
      editor.commands.setTextSelection(editor.state.selection.to)
      if (medium.notes) tell(medium.notes.join(' '), true)
      placeImage(editor, medium)
    }
  }
  void place()
  return images.length > 0
}

function toFile(url: string): File[] {
  const [, type, base64] = /^data:(image\/[\w+]+);base64,([\w+/=\s]+)$/.exec(url) ?? []
  return base64
    ? [
        new File([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], 'Pasted image', {
          type,
        }),
      ]
    : []
}

/** Word processors mark emphasis by styles, and wrap whole documents in a `<b>` that is not bold. */
function restyle(element: Element): void {
  const style = element.getAttribute('data-style') ?? ''
  const emphasis = { strong: /font-weight: *(bold|[6-9]00)/, em: /font-style: *italic/ }
  for (const [name, pattern] of Object.entries(emphasis)) {
    if (!element.matches('span') || !pattern.test(style)) continue
    const wrapper = element.ownerDocument.createElement(name)
    wrapper.append(...element.childNodes)
    element.append(wrapper)
  }
  element.removeAttribute('class')
  if (element.matches('span') || (element.matches('b') && /font-weight: *(normal|400)/.test(style)))
    element.replaceWith(...element.childNodes)
}

const BLOCK = /^(?:p|div|[ou]l|li|h\d|blockquote|table|tr|t[dh])$/

/** The content security policy keeps the browser from parsing styles, so they become `data-style` first. */
function unstyled(markup: string, isLine: boolean): string {
  let text = ''
  let isStyle = false
  const parser = new Parser({
    onopentag(name, { style, ...others }) {
      isStyle = name === 'style'
      const attributes = Object.entries(style ? { ...others, 'data-style': style } : others)
        .map(([key, value]) => ` ${key}="${escapeText(value)}"`)
        .join('')
      if (!isStyle) text += isLine && BLOCK.test(name) ? ' ' : `<${name}${attributes}>`
    },
    ontext(part) {
      if (!isStyle) text += escapeText(part)
    },
    onclosetag(name) {
      if (!isStyle && !isVoid(name)) text += isLine && BLOCK.test(name) ? ' ' : `</${name}>`
      isStyle = false
    },
  })
  parser.end(markup)
  return text
}

/** Makes markup from elsewhere fit the site: without its classes and its top heading, and with its images uploaded. */
export function cleanPasted(editor: Editor, markup: string, isLine: boolean): string {
  const plain = unstyled(markup, isLine)
  if (plain.includes('data-pm-slice')) return plain

  const { body } = new DOMParser().parseFromString(plain, 'text/html')
  // The editor would drop these without a word.
  const lost = [
    ...body.querySelectorAll('iframe, object, embed, svg, math, canvas, form, select, textarea'),
  ]
  const note = removalNote(
    lost.map((element) => (element.cloneNode() as Element).outerHTML).join(''),
  )
  if (note) tell(`${note}.`, true)
  for (const heading of body.querySelectorAll('h1')) {
    const lower = body.ownerDocument.createElement('h2')
    lower.append(...heading.childNodes)
    heading.replaceWith(lower)
  }
  const local = [...body.querySelectorAll('img')].filter(
    (image) => !/^(https?:|\/)/.test(image.getAttribute('src') ?? ''),
  )
  const files = local.flatMap((image) => toFile(image.getAttribute('src') ?? ''))
  for (const image of local) image.remove()
  if (files.length < local.length)
    tell('Some images could not be pasted with the text. Add them one by one.', true)
  takeImages(editor, files)
  for (const element of body.querySelectorAll('*')) restyle(element)
  return body.innerHTML
}

export function cleanPastedText(text: string, isLine: boolean): string {
  if (/<iframe\s/i.test(text))
    tell(
      'Embed code is only text here. For a video, add a block of its own and give it the address.',
      true,
    )
  return isLine ? text.replace(/\s*\n\s*/g, ' ') : text
}
