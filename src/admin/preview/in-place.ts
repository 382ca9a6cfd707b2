/** Typing in the preview: the text editor takes the place of what the page has printed. */

import { NodeSelection, TextSelection } from '@tiptap/pm/state'
import type { Content } from '../../core/protocol/pages.ts'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { defaultIn } from '../../core/schema/field.ts'
import type { Editing } from '../editing/editing.ts'
import { readFieldPath } from '../editing/field-paths.ts'
import { TextSession } from '../rich-text/text-session.ts'
import { labelOf } from '../state/site.ts'
import type { Printed } from './printed.ts'

export class InPlace {
  readonly fieldPath: string
  readonly session: TextSession
  readonly host: HTMLElement
  /** While one of its own changes is made, for which the preview needs no new render. */
  isTyping = false
  #printed: Printed | undefined
  readonly #unsubscribe: () => void

  constructor(
    editing: Editing,
    fieldPath: string,
    field: FieldDescription,
    page: Document,
    language: string | undefined,
  ) {
    const valueIn = (content: Content): string =>
      String(readFieldPath(content, fieldPath).value ?? defaultIn(field, language) ?? '')
    this.fieldPath = fieldPath
    this.host = page.createElement(field.type === 'markup' ? 'div' : 'span')
    this.host.toggleAttribute('data-fx-text')
    this.session = new TextSession(this.host, {
      field,
      value: valueIn(editing.content.peek()),
      origin: { editing, fieldPath },
      attributes: { 'aria-label': labelOf(field) },
      onChange: (change) => {
        this.isTyping = true
        editing.setValueAt(fieldPath, change)
        this.isTyping = false
      },
    })
    this.#unsubscribe = editing.content.subscribe((content) => {
      if (readFieldPath(content, fieldPath).field) this.session.show(valueIn(content))
      else editing.writing.value = undefined
    })
  }

  get isPlaced(): boolean {
    return this.#printed !== undefined
  }

  /** Moves into a render, with its caret and all. Returns false where that does not have its value. */
  moveTo(printed: Printed): boolean {
    const nodes = printed.nodesOf(this.fieldPath)
    if (!nodes) return false
    const { host } = this
    if (host.localName === 'div') {
      host.className = `${nodes[0]?.parentElement?.className} ProseMirror`
      // Rules for a first or last child would move it.
      for (const [side, node] of [
        ['top', nodes[0]],
        ['bottom', nodes.at(-1)],
      ] as const) {
        const style =
          node?.nodeType === Node.ELEMENT_NODE ? getComputedStyle(node as Element) : undefined
        host.style.setProperty(
          `margin-${side}`,
          style?.getPropertyValue(`margin-${side}`) ?? '0',
          'important',
        )
      }
    }
    printed.put(this.fieldPath, host)
    this.#printed = printed
    this.session.editor.view.updateRoot()
    return true
  }

  /** A new block is typed in at once, before the server has rendered it. */
  waitAfter(neighbour: Element | undefined, page: Document, hasSample: boolean): void {
    if (neighbour?.isConnected && neighbour.ownerDocument === page) neighbour.after(this.host)
    else page.body.append(this.host)

    if (hasSample && this.session.editor.state.doc.textContent)
      this.session.editor.commands.selectAll()
    this.session.editor.view.updateRoot()
  }

  /** Puts the caret, or a selection, where the mouse has put it in the page. */
  select([from, to = from]: Point[]): void {
    const { view } = this.session.editor
    const [anchor, head] = [from, to].map((point) => point && view.posAtCoords(point))
    const { tr, doc } = view.state
    if (!anchor || !head) return
    const isImage = anchor.inside >= 0 && doc.nodeAt(anchor.inside)?.type.name === 'img'
    view.dispatch(
      tr.setSelection(
        isImage
          ? NodeSelection.create(doc, anchor.inside)
          : TextSelection.between(doc.resolve(anchor.pos), doc.resolve(head.pos)),
      ),
    )
  }

  /** Leaves a copy of the text in the page until that is rendered anew, and returns the copy. */
  end(): Element {
    const copy = this.host.cloneNode(true) as Element
    for (const name of ['contenteditable', 'role', 'tabindex', 'aria-label', 'aria-multiline'])
      copy.removeAttribute(name)
    if (this.#printed) this.#printed.put(this.fieldPath, copy)
    else this.host.replaceWith(copy)
    this.#unsubscribe()
    this.session.editor.destroy()
    return copy
  }
}

export interface Point {
  left: number
  top: number
}
