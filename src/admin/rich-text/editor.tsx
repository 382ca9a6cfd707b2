import type { TiptapEditorHTMLElement } from '@tiptap/core'
import type { JSX } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { sameJson } from '../../core/utils/json.ts'
import type { ControlProps } from '../fields/control.ts'
import { TextSession } from './text-session.ts'
import { TextTools } from './tools.tsx'

export const focusText = (holder: Element): void =>
  holder.querySelector<TiptapEditorHTMLElement>('.tiptap')?.editor?.view.focus()

/** Rich text in the form. */
export function TextEditor({
  field,
  value,
  aria,
  writing,
  origin,
  onChange,
}: ControlProps): JSX.Element {
  const element = useRef<HTMLDivElement>(null)
  const [session, setSession] = useState<TextSession | undefined>(undefined)
  const attributes = {
    ...aria,
    'aria-invalid': 'false',
    dir: writing.dir,
    ...(writing.lang && { lang: writing.lang }),
  }
  const options = { field, value: String(value ?? ''), origin, attributes, onChange }
  if (session) session.options = options

  useLayoutEffect(() => {
    const created = new TextSession(element.current as HTMLElement, options)
    const { editor } = created
    function followCaret(): void {
      const paragraph = editor.state.selection.$head.index(0)
      const { caret } = origin?.editing ?? {}
      if (
        origin &&
        caret &&
        editor.isFocused &&
        !sameJson(caret.value, { fieldPath: origin.fieldPath, paragraph })
      )
        caret.value = { fieldPath: origin.fieldPath, paragraph }
    }
    editor.on('selectionUpdate', followCaret).on('focus', followCaret)
    setSession(created)
    return () => editor.destroy()
  }, [])
  useLayoutEffect(() => session?.show(options.value), [session, options.value])

  return (
    <div class={field.type === 'markupLine' ? 'rich line' : 'rich'}>
      <div class="dock">{session && <TextTools session={session} isDocked />}</div>
      <div ref={element} />
    </div>
  )
}
