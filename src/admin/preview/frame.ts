/** One render of the preview, in a frame of its own. */

import { escapeText } from '../../core/html/html.ts'
import { versioned } from '../editing/draft-link.ts'
import type { Editing } from '../editing/editing.ts'
import { request } from '../state/api.ts'
import { elementsOf } from './marks.ts'
import { type PreviewContent, withPlaceholders } from './placeholders.ts'

/** A text is typed in an element that has its parent's classes, for rules such as `.content > p`, but not its box. */
const STYLE = `
[data-fx-selected] { outline: 2px solid #2f5bd7 !important; outline-offset: 4px; }
[data-fx-blank] { opacity: 0.5; }
[data-fx-empty]:not(:has([data-fx-text])) { min-height: 5em; outline: 1px dashed #8889; outline-offset: 6px; border-radius: 2px; }
[data-fx-empty] [data-fx-blank] { min-height: 5em; margin: 0; cursor: text; }
[data-fx-text] { ${[
  'display:block;position:static;float:none;overflow:visible;width:auto;height:auto;min-width:1ch;min-height:0;max-width:100%',
  'margin:0;padding:0;border:0;background:none;box-shadow:none;opacity:1;transform:none;animation:none;columns:auto',
  'font:inherit;color:inherit;white-space:pre-wrap;overflow-wrap:break-word;cursor:text;',
]
  .join(';')
  .replaceAll(';', '!important;')} }
span[data-fx-text] { display: inline-block !important; text-decoration: inherit; }
[data-fx-text]::before, [data-fx-text]::after { content: none !important; }
[data-fx-text][contenteditable] { outline: 1px dashed #2f5bd799; outline-offset: 6px; }
[data-fx-text] :is(li, td, th, dd, dt) > p:only-of-type { margin: 0; }
[data-fx-text] :is(td, th) { min-width: 4em; outline: 1px dotted #8888; }
[data-fx-text] .ProseMirror-selectednode { outline: 2px solid #2f5bd7; }
img.ProseMirror-separator { display: inline !important; width: 0 !important; height: 0 !important; margin: 0 !important; }
.ProseMirror-gapcursor { border-top: 1px solid; width: 1.5em; }`

export interface Render extends PreviewContent {
  markup: string
}

export async function renderPage(editing: Editing): Promise<Render> {
  const shown = withPlaceholders(editing.content.peek())
  const { text, headers } = await request(
    'POST',
    `${editing.path}/preview`,
    versioned(shown.content),
  )
  // A frame's `srcdoc` has no headers, so the policy goes before all that it holds.
  const policy = escapeText(headers.get('Content-Security-Policy') ?? '')
  const markup = headers.get('Content-Type')?.startsWith('text/html')
    ? `<!DOCTYPE html><meta http-equiv="Content-Security-Policy" content="${policy}">${text}`
    : `<pre style="white-space:pre-wrap;padding:1em;font-size:20px">${escapeText(text.slice(0, 200_000).replace(/<!--fx.*?-->/g, ''))}</pre>`
  return { ...shown, markup }
}

export class Frame {
  readonly element: HTMLIFrameElement
  readonly render: Render

  /** It loads unseen, so that nothing flickers when it takes the place of the last. */
  constructor(holder: HTMLElement, render: Render, onReady: (frame: Frame) => void) {
    for (const late of holder.querySelectorAll('iframe[inert]')) late.remove()
    this.render = render
    this.element = Object.assign(holder.ownerDocument.createElement('iframe'), {
      title: 'The page',
      srcdoc: render.markup,
      inert: true,
    })
    this.element.style.opacity = '0'
    this.element.onload = () => {
      const { page } = this
      page.head.append(Object.assign(page.createElement('style'), { textContent: STYLE }))
      for (const column of render.emptyColumns)
        elementsOf(page, column)[0]?.toggleAttribute('data-fx-empty', true)
      onReady(this)
    }
    holder.append(this.element)
  }

  get page(): Document {
    return this.element.contentDocument as Document
  }

  /** The old one stays until the caret has left it. */
  show(old: Frame | undefined): void {
    this.element.contentWindow?.scrollTo({
      top: old?.element.contentWindow?.scrollY,
      behavior: 'instant',
    })
    this.element.inert = false
    this.element.style.opacity = ''
  }
}
