import { Editor } from '@tiptap/core'
import type { JSX } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { ControlProps } from '../fields/control.ts'
import { extensionsFor, tidied } from './extensions.ts'
import { cleanPasted, cleanPastedText, takeImages } from './paste.ts'
import { ImageTools, TextTools } from './tools.tsx'

export function TextEditor({ field, value, aria, writing, onChange }: ControlProps): JSX.Element {
  const element = useRef<HTMLDivElement>(null)
  const [editor, setEditor] = useState<Editor | undefined>(undefined)
  const [, setTransaction] = useState<unknown>(undefined)
  const markup = String(value ?? '')
  const isLine = field.type === 'markupLine'
  // What the editor shows, and the latest way to report a change.
  const latest = useRef({ markup, onChange })
  latest.current.onChange = onChange

  useLayoutEffect(() => {
    const created: Editor = new Editor({
      element: element.current,
      content: markup,
      extensions: extensionsFor(isLine),
      // The content security policy allows no style elements.
      injectCSS: false,
      editorProps: {
        transformPastedHTML: (pasted) => cleanPasted(created, pasted, isLine),
        transformPastedText: (text) => cleanPastedText(text, isLine),
        // Word processors send a picture of copied text along with the text.
        handlePaste: (_view, { clipboardData: data }) =>
          !data?.getData('text/plain') && takeImages(created, data?.files),
        handleDrop: (_view, { dataTransfer }, _slice, isMoved) =>
          !isMoved && takeImages(created, dataTransfer?.files),
        attributes: {
          ...aria,
          'aria-invalid': 'false',
          role: 'textbox',
          'aria-multiline': String(!isLine),
          dir: writing.dir,
          ...(writing.lang && { lang: writing.lang }),
        },
      },
      onTransaction: ({ transaction }) => setTransaction(transaction),
      onUpdate({ editor }) {
        const written = tidied(editor.getHTML())
        latest.current.markup = written
        latest.current.onChange(() => written)
      },
    })
    setEditor(created)
    return () => created.destroy()
  }, [])

  // A change from outside, such as an undo.
  useLayoutEffect(() => {
    if (!editor || markup === latest.current.markup) return
    latest.current.markup = markup
    const before = editor.state.doc.content
    editor.commands.setContent(markup, {
      emitUpdate: false,
      parseOptions: { preserveWhitespace: true },
    })
    const after = editor.state.doc.content
    editor.commands.setTextSelection(
      Math.max(before.findDiffEnd(after)?.b ?? 0, before.findDiffStart(after) ?? 0),
    )
  }, [editor, markup])

  return (
    <div class={isLine ? 'rich line' : 'rich'}>
      <div>{editor && <TextTools editor={editor} isLine={isLine} state={editor.state} />}</div>
      <div ref={element} />
      {editor?.isActive('img') && <ImageTools editor={editor} field={field} state={editor.state} />}
    </div>
  )
}
