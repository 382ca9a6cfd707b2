/** What pasting and dropping do in a text. */

import { TextSelection } from '@tiptap/pm/state'
import type { EditorProps, EditorView } from '@tiptap/pm/view'
import { cleanPasted } from '../paste/html.ts'
import type { UpdateMarkup } from '../paste/images.ts'
import { adoptImages, beginUpload } from '../paste/images.ts'
import { meaningOf } from '../paste/text.ts'
import { notify } from '../state/notices.ts'

/** The caret goes after it, since typing on a selected image would replace it. */
export function placeImage(
  view: EditorView,
  attributes: object,
  at = view.state.selection.to,
): void {
  const { tr, schema } = view.state
  const image = schema.node('img', attributes)
  tr.replaceRangeWith(at, at, image)
  tr.doc.descendants((node, position) => {
    if (node === image) tr.setSelection(TextSelection.create(tr.doc, position + 1))
  })
  view.dispatch(tr.scrollIntoView())
  view.focus()
}

async function pasteAs(
  view: EditorView,
  meaning: 'markdown' | 'table',
  text: string,
): Promise<void> {
  const markup = await import('../convert/text.ts').then(
    ({ pastedMarkup }) => pastedMarkup(text, meaning),
    () => undefined,
  )
  if (view.isDestroyed) notify('Nothing was pasted, since the text was closed meanwhile.', true)
  else if (markup) view.pasteHTML(markup)
  else view.pasteText(text)
}

export function clipboardProps(isLine: boolean, updateMarkup: UpdateMarkup): EditorProps {
  /** Returns whether there were any. */
  function takeFiles(view: EditorView, files: Iterable<File> = [], at?: number): boolean {
    const { images = [], others = [] } = Object.groupBy(files, ({ type }) =>
      type.startsWith('image/') ? 'images' : 'others',
    )
    for (const [index, file] of images.entries())
      placeImage(view, { src: beginUpload(file, updateMarkup) }, index === 0 ? at : undefined)
    if (others.length > 0)
      notify(
        'Only images go into a text. For another file, type / and choose a block, or link to it.',
        true,
      )
    return images.length + others.length > 0
  }
  let isShiftDown = false
  return {
    handleDOMEvents: {
      keydown(_view, { shiftKey }) {
        isShiftDown = shiftKey
      },
      keyup() {
        isShiftDown = false
      },
      paste(view, event) {
        const [text = '', markup = ''] = ['plain', 'html'].map((type) =>
          event.clipboardData?.getData(`text/${type}`),
        )
        const meaning =
          !isShiftDown &&
          !view.state.selection.$from.parent.type.spec.code &&
          meaningOf(text, markup)
        if (meaning) void pasteAs(view, meaning, text)
        // Word processors send a picture of copied text along with the text.
        const isTaken = Boolean(meaning) || (!text && takeFiles(view, event.clipboardData?.files))
        if (isTaken) event.preventDefault()
        return isTaken
      },
      drop(view, event) {
        const at = view.posAtCoords({ left: event.clientX, top: event.clientY })?.pos
        const isTaken = !view.dragging && takeFiles(view, event.dataTransfer?.files, at)
        if (isTaken) event.preventDefault()
        return isTaken
      },
    },
    transformPastedHTML(markup) {
      const { body, notes } = cleanPasted(markup, isLine)
      if (notes.length > 0) notify(notes.join(' '), true)
      adoptImages(body, updateMarkup)
      return body.innerHTML
    },
    transformPastedText(text) {
      if (/<iframe\s/i.test(text))
        notify(
          'Embed code is pasted as plain text. To show a video, add a block for it and enter the video’s address.',
          true,
        )
      return isLine ? text.replace(/\s*\n\s*/g, ' ') : text
    },
  }
}
