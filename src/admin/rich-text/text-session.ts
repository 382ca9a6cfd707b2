import { createDocument, Editor } from '@tiptap/core'
import type { Node } from '@tiptap/pm/model'
import { NodeSelection, Selection, TextSelection, type Transaction } from '@tiptap/pm/state'
import type { EditorProps, EditorView } from '@tiptap/pm/view'
import type { Content } from '../../core/protocol/pages.ts'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { diff } from '../editing/diff.ts'
import type { FieldOrigin } from '../editing/editing.ts'
import type { Format } from '../editing/formats.ts'
import { formatOf } from '../editing/formats.ts'
import type { Change } from '../fields/control.ts'
import { clipboardProps } from './clipboard.ts'
import { extensionsFor, PLAIN_EXTENSIONS, tidied } from './extensions.ts'

export interface TextOptions {
  field: FieldDescription
  value: string
  origin?: FieldOrigin
  attributes: Record<string, string>
  onChange(change: Change): void
}

const mapTexts = (value: unknown, change: (text: string) => string): unknown =>
  JSON.parse(JSON.stringify(value ?? null), (_key, each) =>
    typeof each === 'string' ? change(each) : each,
  )

/** Replaces only what differs, so that the caret and a composition elsewhere stay. */
function patch(tr: Transaction, next: Node): void {
  const { doc } = tr
  const keys = ({ children }: Node): string[] => children.map((child) => JSON.stringify(child))
  const offset = ({ children }: Node, index: number): number =>
    children.slice(0, index).reduce((sum, { nodeSize }) => sum + nodeSize, 0)
  for (const hunk of diff(keys(doc), keys(next)).reverse()) {
    const [from, nextFrom] = [offset(doc, hunk.from), offset(next, hunk.nextFrom)]
    const old = doc.content.cut(from, offset(doc, hunk.to))
    const fresh = next.content.cut(nextFrom, offset(next, hunk.nextTo))
    const start = old.findDiffStart(fresh) ?? 0
    const { a = 0, b = 0 } = old.findDiffEnd(fresh) ?? {}
    const overlap = Math.max(start - Math.min(a, b), 0)
    tr.replace(
      from + start,
      from + a + overlap,
      next.slice(nextFrom + start, nextFrom + b + overlap),
    )
  }
  if (!tr.doc.eq(next)) tr.replaceWith(0, tr.doc.content.size, next.content)
}

/** Typing on a selected image goes on after it. */
function typeBeside(view: EditorView, text = ''): boolean {
  const { selection, tr } = view.state
  if (!(selection instanceof NodeSelection && selection.node.isInline)) return false
  view.dispatch(tr.setSelection(TextSelection.create(tr.doc, selection.to)).insertText(text))
  return true
}

function plainProps(isLine: boolean): EditorProps {
  const insert = (view: EditorView, text: string): true => {
    view.dispatch(
      view.state.tr.insertText(isLine ? text.replace(/\s*\n\s*/g, ' ') : text.replaceAll('\r', '')),
    )
    return true
  }
  return {
    handlePaste: (view, { clipboardData }) =>
      insert(view, clipboardData?.getData('text/plain') ?? ''),
    handleKeyDown: (view, { key }) => key === 'Enter' && (isLine || insert(view, '\n')),
  }
}

/** One value while it is typed in, be that in the form or in the preview. */
export class TextSession {
  readonly editor: Editor
  readonly format: Format | undefined
  /** It may be given anew with each render. */
  options: TextOptions
  #value: string

  constructor(element: HTMLElement, options: TextOptions) {
    const format = formatOf(options.field)
    const isLine = format === 'markupLine' || format === 'line'
    this.format = format
    this.options = options
    this.#value = options.value
    this.editor = new Editor({
      element: { mount: element },
      content: this.#content(options.value),
      extensions: this.isRich ? extensionsFor(isLine) : PLAIN_EXTENSIONS,
      // The content security policy allows no style elements.
      injectCSS: false,
      // The others would convert half of some Markdown.
      enablePasteRules: ['link'],
      editorProps: {
        ...(this.isRich
          ? clipboardProps(isLine, (change) => this.#updateMarkup(change))
          : plainProps(isLine)),
        handleTextInput: (view, _from, _to, text) => typeBeside(view, text),
        attributes: { ...options.attributes, role: 'textbox', 'aria-multiline': String(!isLine) },
      },
      onUpdate: ({ editor }) => {
        const written = this.isRich ? tidied(editor.getHTML()) : editor.state.doc.textContent
        this.#value = written
        this.options.onChange(() => written)
      },
    })
    element.addEventListener('compositionstart', () => typeBeside(this.editor.view), true)
    const { tr } = this.editor.state
    this.editor.view.dispatch(
      tr.setSelection(
        Selection.findFrom(tr.doc.resolve(tr.doc.content.size), -1, true) ??
          Selection.atEnd(tr.doc),
      ),
    )
  }

  get isRich(): boolean {
    return this.format === 'markup' || this.format === 'markupLine'
  }

  /** Takes a change from outside: an undo, someone else's, or from the other of form and preview. */
  show(value: string): void {
    if (value === this.#value) return
    this.#value = value
    const { state, schema, view } = this.editor
    const { tr, doc } = state
    const next = createDocument(this.#content(value), schema, { preserveWhitespace: true })
    patch(tr, next)
    const changed = Math.max(
      doc.content.findDiffEnd(next.content)?.b ?? 0,
      doc.content.findDiffStart(next.content) ?? 0,
    )
    if (this.options.origin?.editing.hasTravelled ?? true)
      tr.setSelection(
        TextSelection.near(tr.doc.resolve(Math.min(changed, tr.doc.content.size)), -1),
      )
    view.dispatch(tr.setMeta('preventUpdate', true))
  }

  #content(value: string): string | object {
    return this.isRich
      ? value
      : { type: 'doc', content: value ? [{ type: 'text', text: value }] : [] }
  }

  #updateMarkup(change: (markup: string) => string): void {
    const { origin, onChange } = this.options
    if (origin) origin.editing.amend((content) => mapTexts(content, change) as Content)
    else onChange((stored) => mapTexts(stored, change))
  }
}
