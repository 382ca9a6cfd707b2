import { defaultIn } from '../../schema/field.ts'
import { pluginFor } from '../blocks/items.ts'
import { readPlace, TITLE } from '../editing/places.ts'
import { isWritable } from '../fields/formats.ts'
import { templateNamed } from '../state/site.ts'
import type { Frame } from './frame.ts'
import { locate, nodesAfter } from './locate.ts'
import { findMark, itemAround, markOf } from './marks.ts'

/** Where one render has printed the values that can be typed in. Each block is looked through when it is first asked for. */
export class Printed {
  readonly #frame: Frame
  readonly #page: Document
  readonly #language: string | undefined
  readonly #found = new Map<string, Map<string, Node[]>>()

  constructor(frame: Frame, language: string | undefined) {
    this.#frame = frame
    this.#page = frame.page
    this.#language = language
    for (const place of frame.render.placeholders) {
      const nodes = this.nodesOf(place)
      const [first] = nodes ?? []
      if (!nodes || !first) continue
      const blank =
        first.nodeType === Node.ELEMENT_NODE ? (first as Element) : this.#page.createElement('span')
      blank.toggleAttribute('data-fx-blank')
      if (blank === first) continue
      this.put(place, blank)
      blank.append(...nodes)
    }
  }

  nodesOf(place: string): Node[] | undefined {
    return this.#within(ownerOf(place)).get(place)
  }

  /** The place whose value has this element, or is text directly in it. */
  placeAt(target: Node): string | undefined {
    const item = itemAround(target)
    const places = [...this.#within(item ? `${item.field}.${item.id}` : ''), ...this.#within('')]
    const having = (test: (node: Node) => boolean): string | undefined =>
      places.find(([, nodes]) => nodes.some(test))?.[0]
    return (
      having((node) => node.contains(target)) ??
      having(
        (node) =>
          node.parentNode === target &&
          (node.nodeType === Node.TEXT_NODE || node.nodeName === 'SPAN'),
      )
    )
  }

  /** Puts an element where a value is. */
  put(place: string, element: Element): void {
    const [first, ...others] = (this.nodesOf(place) ?? []) as ChildNode[]
    for (const node of others) node.remove()
    first?.replaceWith(element)
    this.#within(ownerOf(place)).set(place, [element])
  }

  /** `owner` is a block's place, or '' for the page's own fields. */
  #within(owner: string): Map<string, Node[]> {
    const known = this.#found.get(owner)
    if (known) return known
    const found = new Map<string, Node[]>()
    this.#found.set(owner, found)
    const { content } = this.#frame.render
    const { flex, item } = readPlace(content, owner)
    const fields =
      flex && item
        ? pluginFor(flex, item)?.fields
        : owner
          ? []
          : [TITLE, ...(templateNamed(content.template)?.fields ?? [])]
    let nodes = this.#nodesIn(owner)
    for (const field of fields?.filter(isWritable) ?? []) {
      const place = owner ? `${owner}.${field.name}` : field.name
      const value = readPlace(content, place).value ?? defaultIn(field, this.#language)
      // A menu or a breadcrumb has the title too.
      const candidates =
        field === TITLE ? nodes.filter((node) => node.parentElement?.closest('h1')) : nodes
      const run = typeof value === 'string' && locate(candidates, field, value, owner !== '')
      if (!run) continue
      found.set(place, run)
      nodes = nodes.filter((node) => !run.some((taken) => taken.contains(node)))
    }
    return found
  }

  #nodesIn(owner: string): Node[] {
    const [field = '', id] = owner.split('.')
    const mark = id && findMark(this.#page, { field, id })
    if (owner) return mark ? nodesAfter(mark, (node) => markOf(node) !== undefined) : []
    let isInBlock = false
    return nodesAfter(this.#page.body, () => false).filter((node) => {
      const passed = markOf(node)
      if (passed) isInBlock = passed[0] !== undefined
      return !isInBlock
    })
  }
}

const ownerOf = (place: string): string => place.split('.').slice(0, -1).join('.')
