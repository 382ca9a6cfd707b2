import { defaultIn } from '../../core/schema/field.ts'
import { storedBlocks } from '../../core/schema/stored-blocks.ts'
import { blockTypeFor } from '../editing/blocks.ts'
import { readFieldPath, TITLE } from '../editing/field-paths.ts'
import { isWritable } from '../editing/formats.ts'
import { branchAt, parentOf } from '../editing/outline.ts'
import { templateNamed } from '../state/site.ts'
import type { Frame } from './frame.ts'
import { locate, nodesAfter } from './locate.ts'
import { blockAround, findMark, markOf } from './marks.ts'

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
    for (const fieldPath of frame.render.placeholders) {
      const nodes = this.nodesOf(fieldPath)
      const [first] = nodes ?? []
      if (!nodes || !first) continue
      const blank =
        first.nodeType === Node.ELEMENT_NODE ? (first as Element) : this.#page.createElement('span')
      blank.toggleAttribute('data-fx-blank')
      if (blank === first) continue
      this.put(fieldPath, blank)
      blank.append(...nodes)
    }
  }

  nodesOf(fieldPath: string): Node[] | undefined {
    return this.#within(ownerOf(fieldPath)).get(fieldPath)
  }

  /** The field paths that may be around an element: its block's, those of the blocks that that is in, and the page's. */
  fieldPathsAround(target: Node): [fieldPath: string, nodes: Node[]][] {
    const marked = blockAround(target)
    const blocks = storedBlocks(this.#frame.render.content.fields[marked?.field ?? ''])
    const owners = ['']
    for (
      let at = blocks.findIndex(({ id }) => id === marked?.id);
      at >= 0;
      at = parentOf(blocks, at)
    )
      owners.push(`${marked?.field}.${blocks[at]?.id}`)
    return owners.flatMap((owner) => [...this.#within(owner)])
  }

  /** Puts an element where a value is. */
  put(fieldPath: string, element: Element): void {
    const [first, ...others] = (this.nodesOf(fieldPath) ?? []) as ChildNode[]
    for (const node of others) node.remove()
    first?.replaceWith(element)
    this.#within(ownerOf(fieldPath)).set(fieldPath, [element])
  }

  /** `owner` is a block's field path, or '' for the page's own fields. */
  #within(owner: string): Map<string, Node[]> {
    const known = this.#found.get(owner)
    if (known) return known
    const found = new Map<string, Node[]>()
    this.#found.set(owner, found)
    const { content } = this.#frame.render
    const { blocksField, block } = readFieldPath(content, owner)
    const fields =
      blocksField && block
        ? blockTypeFor(blocksField, block)?.fields
        : owner
          ? []
          : [TITLE, ...(templateNamed(content.template)?.fields ?? [])]
    const free = (nodes: Node[]): Node[] =>
      nodes.filter((node) => ![...found.values()].flat().some((taken) => taken.contains(node)))
    for (const field of fields?.filter(isWritable) ?? []) {
      const fieldPath = owner ? `${owner}.${field.name}` : field.name
      const value = readFieldPath(content, fieldPath).value ?? defaultIn(field, this.#language)
      if (typeof value !== 'string' || !value) continue
      // A menu or a breadcrumb has the title too.
      const nodes = free(this.#nodesIn(owner)).filter(
        (node) => field !== TITLE || node.parentElement?.closest('h1'),
      )
      const run =
        locate(nodes, field, value, owner !== '') ??
        locate(free(this.#afterChildren(owner)), field, value, false)
      if (run) found.set(fieldPath, run)
    }
    return found
  }

  /** What a block prints in its closing tag follows the last of its descendants. */
  #afterChildren(owner: string): Node[] {
    const [field = '', id = ''] = owner.split('.')
    const blocks = storedBlocks(this.#frame.render.content.fields[field])
    const index = blocks.findIndex((block) => block.id === id)
    const last =
      index < 0
        ? undefined
        : branchAt(blocks, index)
            .slice(1)
            .findLast((block) => findMark(this.#page, { field, id: block.id }))
    if (!last) return []
    const theirs = [...this.#within(`${field}.${last.id}`).values()].flat()
    return this.#nodesIn(`${field}.${last.id}`).filter(
      (node) => !theirs.some((each) => each.contains(node)),
    )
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

const ownerOf = (fieldPath: string): string => fieldPath.split('.').slice(0, -1).join('.')
