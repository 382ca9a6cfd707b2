/** Keeps the preview in step with the page that is being edited, and takes its clicks and keys. */

import { signal } from '@preact/signals'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { BlockList } from '../block-list/list.ts'
import type { Editing } from '../editing/editing.ts'
import { blocksFieldsOf, readFieldPath } from '../editing/field-paths.ts'
import { isNarrow, layout } from '../editing/layout.ts'
import { listenForShortcuts } from '../editing/shortcuts.ts'
import { isSignedOut } from '../state/api.ts'
import { notify } from '../state/notices.ts'
import { pagesChanged } from '../state/pages.ts'
import { keysOf } from '../ui/keys.ts'
import { fieldPathAt, pointsOf, textAt } from './clicks.ts'
import { Frame, renderPage } from './frame.ts'
import { InPlace } from './in-place.ts'
import { blockAround, bringIntoView, outlineBlock } from './marks.ts'
import { takeOffer } from './placeholders.ts'
import { Printed } from './printed.ts'

const RENDER_AFTER_MS = 250

export class Stage {
  readonly error = signal<string | undefined>(undefined)
  readonly text = signal<InPlace | undefined>(undefined)
  /** Called when Escape has ended the typing. */
  onLeave = (): void => {}
  readonly #editing: Editing
  readonly #holder: HTMLElement
  readonly #language: string | undefined
  readonly #ends: (() => void)[]
  #frame: Frame | undefined
  #printed: Printed | undefined
  #timer: ReturnType<typeof setTimeout> | undefined
  #renders = 0
  /** Which of those the frame is. */
  #shown = 0
  /** Whether something was typed into the frame since it was rendered. */
  #isTypedIn = false

  constructor(editing: Editing, holder: HTMLElement, language: string | undefined) {
    this.#editing = editing
    this.#holder = holder
    this.#language = language
    this.#ends = [
      editing.content.subscribe(() => {
        if (this.text.peek()?.isTyping) this.#isTypedIn = true
        else this.#renderSoon()
      }),
      pagesChanged.subscribe(() => this.#renderSoon()),
      isSignedOut.subscribe(() => this.error.peek() && this.#renderSoon()),
      editing.writing.subscribe((fieldPath) => this.#write(fieldPath)),
      editing.selected.subscribe(() => this.#outline()),
      editing.caret.subscribe(() => this.#followCaret()),
    ]
  }

  end(): void {
    this.#editing.writing.value = undefined
    for (const end of this.#ends) end()
    clearTimeout(this.#timer)
    this.#renders++
  }

  /** For the keyboard: begins typing in a block's first value that the page has printed, or else the page's own. */
  writeIn(owner: string, fields: readonly FieldDescription[]): boolean {
    const fieldPath = fields
      .map(({ name }) => (owner ? `${owner}.${name}` : name))
      .find((each) => this.#printed?.nodesOf(each))
    if (fieldPath) this.#editing.writeAt(fieldPath)
    this.text.peek()?.session.editor.view.focus()
    return fieldPath !== undefined
  }

  #renderSoon(): void {
    const count = ++this.#renders
    const render = async (): Promise<void> => {
      try {
        const rendered = await renderPage(this.#editing)
        if (count !== this.#renders) return
        this.error.value = undefined
        new Frame(this.#holder, rendered, (frame) => this.#swap(frame, count))
      } catch (error) {
        if (count === this.#renders) this.error.value = messageOf(error)
      }
    }
    clearTimeout(this.#timer)
    this.#timer = setTimeout(
      render,
      this.#frame && this.#editing.surface === 'form' ? RENDER_AFTER_MS : 0,
    )
  }

  #swap(frame: Frame, count: number): void {
    const text = this.text.peek()
    const view = text?.session.editor.view
    if (!frame.element.isConnected || (text && count !== this.#renders)) return
    // Moving the text would end the composition.
    if (view?.composing) return void setTimeout(() => this.#swap(frame, count), 100)
    const [old, hadFocus, wasPlaced] = [
      this.#frame,
      document.activeElement?.matches('body') ||
        (view?.hasFocus() && document.activeElement?.matches('iframe')),
      text?.isPlaced,
    ]
    const top = text?.host.getBoundingClientRect().top ?? 0
    const printed = new Printed(frame, this.#language)
    // The block prints what was typed in another way, such as in capitals. That can wait until the typing ends.
    if (text?.isPlaced && !printed.nodesOf(text.fieldPath)) {
      this.#isTypedIn = true
      frame.element.remove()
      return
    }
    frame.show(old)
    this.#frame = frame
    this.#shown = count
    this.#printed = printed
    this.#listen(frame.page)
    if (text && !text.moveTo(this.#printed)) this.#editing.seek(text.fieldPath)
    else if (text) {
      if (wasPlaced)
        frame.page.defaultView?.scrollBy({
          top: text.host.getBoundingClientRect().top - top,
          behavior: 'instant',
        })
      else bringIntoView(text.host)
      if (hadFocus) view?.focus()
      // Its toolbar has to find it again.
      view?.dispatch(view.state.tr)
    }
    old?.element.remove()
    this.#outline()
    this.#followCaret()
  }

  #write(fieldPath: string | undefined): void {
    const neighbour = this.text.peek()?.end()
    const field = fieldPath && readFieldPath(this.#editing.content.peek(), fieldPath).field
    const page = this.#frame?.page
    const text =
      fieldPath && field && page
        ? new InPlace(this.#editing, fieldPath, field, page, this.#language)
        : undefined
    this.text.value = text
    // A render that is on its way lacks what was typed since.
    if (this.#isTypedIn && (!text || this.#shown < this.#renders)) this.#renderSoon()
    if (!text) this.#isTypedIn = false
    if (text && page && this.#printed) {
      if (!text.moveTo(this.#printed)) text.waitAfter(neighbour, page, this.#editing.hasSample)
      text.session.editor.view.focus()
      if (!text.isPlaced) this.#renderSoon()
    } else if (fieldPath) this.#editing.seek(fieldPath)
    this.#outline(false)
  }

  #listen(page: Document): void {
    const editing = this.#editing
    listenForShortcuts(editing, page)
    page.addEventListener('submit', (event) => event.preventDefault(), true)
    page.addEventListener('click', (event) => this.#click(event, page), true)
    page.addEventListener('keydown', (event) => this.#press(event), true)
  }

  #click(event: MouseEvent, page: Document): void {
    const editing = this.#editing
    const target = event.target as Element
    // Finding them may part the text that was clicked.
    const fieldPaths = this.#printed?.fieldPathsAround(textAt(event, page) ?? target) ?? []
    const hit = textAt(event, page) ?? target
    const fieldPath = fieldPathAt(fieldPaths, hit, target)
    const isWithin = this.text.peek()?.host.contains(target)
    // A closed panel opens, so that its blocks can be reached.
    const opens = target.closest('summary') && !isWithin && !target.closest('details[open]')
    if (target.closest('a') || ((fieldPath || isWithin) && !opens)) event.preventDefault()
    if (fieldPath || isWithin) event.stopPropagation()
    editing.surface = 'preview'
    if (isWithin || (fieldPath && fieldPath === editing.writing.peek()))
      return void this.text.peek()?.session.editor.view.focus()
    const points = pointsOf(event, page)
    const block = blockAround(hit)
    if (fieldPath) {
      if (this.#frame?.render.placeholders.includes(fieldPath))
        takeOffer(editing, this.#frame.render.content, fieldPath)
      editing.writeAt(fieldPath)
      this.text.peek()?.select(points)
      return
    }
    editing.writing.value = undefined
    editing.selected.value = block
    if (hit === target || layout.peek() !== 'both' || isNarrow()) return
    // Whoever clicks words wants to change them.
    if (block) editing.seek(`${block.field}.${block.id}`, hit.textContent?.trim())
    else
      notify(
        'This text is not part of this page’s blocks. Menus and footers are under “On every page”, below the tree.',
      )
  }

  #press(event: KeyboardEvent): void {
    const text = this.text.peek()
    if (!text?.host.contains(event.target as Node) || event.isComposing) return
    const editing = this.#editing
    const content = editing.content.peek()
    const { blocksField = blocksFieldsOf(content)[0], block } = readFieldPath(
      content,
      text.fieldPath,
    )

    const isLine = text.session.format === 'line' || text.session.format === 'markupLine'
    const keys = keysOf(event)
    if (keys === 'Escape' && !document.querySelector('.slash')) {
      editing.writing.value = undefined
      this.onLeave()
    } else if (keys === 'Enter' && isLine && blocksField)
      BlockList.of(editing, blocksField).continueAfter(block?.id)
    // There the browser takes it for a click.
    else if (event.key === ' ' && text.host.closest('button, summary'))
      text.host.ownerDocument.execCommand('insertText', false, ' ')
    else return
    event.preventDefault()
    event.stopPropagation()
  }

  #outline(scrolls = true): void {
    const page = this.#frame?.page
    const selected = this.#editing.selected.peek()
    for (const element of page?.querySelectorAll('[data-fx-selected]') ?? [])
      element.removeAttribute('data-fx-selected')
    if (!page || !selected || this.text.peek()) return
    const [first] = outlineBlock(page, selected)
    const isAtCaret =
      this.#editing.surface === 'form' &&
      this.#editing.caret.peek()?.fieldPath.includes(`.${selected.id}.`)
    if (scrolls && !isAtCaret) bringIntoView(first)
  }

  #followCaret(): void {
    const caret = this.#editing.caret.peek()
    if (
      !caret ||
      this.#editing.surface !== 'form' ||
      !document.activeElement?.closest(`[data-field-path="${CSS.escape(caret.fieldPath)}"]`)
    )
      return
    const nodes = this.#printed?.nodesOf(caret.fieldPath) ?? []
    const elements = nodes.filter((node) => node.nodeType === Node.ELEMENT_NODE) as Element[]
    const selected = caret.fieldPath.includes('.')
      ? this.#frame?.page.querySelector('[data-fx-selected]')
      : undefined
    bringIntoView(elements[caret.paragraph] ?? elements[0] ?? nodes[0]?.parentElement ?? selected)
  }
}
