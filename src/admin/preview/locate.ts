/** Finds where a page has printed a value, by looking for it. So a block type needs no code for the editor. */

import type { FieldDescription } from '../../core/schema/describe.ts'

const squashed = (text: string | null): string => (text ?? '').replace(/\s+/g, '')

const isElement = (node: Node): node is Element => node.nodeType === Node.ELEMENT_NODE

/** The nodes from one on, in the order of the document, until a test ends them. */
export function nodesAfter(start: Node, isEnd: (node: Node) => boolean): Node[] {
  const page = start.ownerDocument as Document
  const walker = page.createTreeWalker(page.body)
  const nodes: Node[] = []
  walker.currentNode = start
  for (let node = walker.nextNode(); node && !isEnd(node); node = walker.nextNode())
    nodes.push(node)
  return nodes.filter(
    (node) => !node.parentElement?.closest('script, style, textarea, select, svg, [hidden]'),
  )
}

/** The siblings from a node on that have just this text, in just these elements. */
function runFrom(
  first: Node,
  text: string,
  tags: readonly string[],
  takesBreaks: boolean,
): Node[] | undefined {
  const run: Node[] = []
  let [seen, count] = ['', 0]
  for (
    let node: Node | null = first;
    node && node.nodeType !== Node.COMMENT_NODE;
    node = node.nextSibling
  ) {
    if (
      isElement(node) &&
      !(takesBreaks && node.localName === 'br') &&
      node.localName !== tags[count++]
    )
      return undefined
    seen += squashed(node.textContent)
    run.push(node)
    if (!text.startsWith(seen)) return undefined
    if (seen === text && count === tags.length) return run
  }
  return undefined
}

/** Not a copy for screen readers, or for another width of window. */
const isSeen = ([first]: readonly Node[]): boolean =>
  first?.parentElement?.checkVisibility() === true &&
  first.parentElement.getBoundingClientRect().width > 1

/** For a value with other words around it, such as `Play: The title`. */
function partOf(candidates: readonly Node[], value: string): Node[] | undefined {
  const [node, another] = candidates.filter(
    (each): each is Text => each.nodeType === Node.TEXT_NODE && (each as Text).data.includes(value),
  )
  const [before = '', after = '', more] = node?.data.split(value) ?? []
  if (
    !node ||
    another ||
    more !== undefined ||
    /[\p{L}\p{N}]$/u.test(before) ||
    /^[\p{L}\p{N}]/u.test(after)
  )
    return undefined
  const part = node.splitText(before.length)
  part.splitText(value.length)
  return [part]
}

/** Undefined where the value is not printed as it is, as when it is shortened, or is printed twice. */
export function locate(
  candidates: readonly Node[],
  field: FieldDescription,
  value: string,
  mayBePart: boolean,
): Node[] | undefined {
  const body =
    field.type.startsWith('markup') && new DOMParser().parseFromString(value, 'text/html').body
  const text = squashed(body ? body.textContent : value)
  const tags = body ? Array.from(body.children, ({ localName }) => localName) : []
  if (!text && tags.length === 0) return undefined
  const runs = candidates.flatMap((node) => {
    const run = (isElement(node) || squashed(node.textContent)) && runFrom(node, text, tags, !body)
    return run ? [run] : []
  })
  const seen = runs.length > 1 ? runs.filter(isSeen) : runs
  // Of two, one may be the block type's own text.
  if (runs.length > 0) return seen.length === 1 ? seen[0] : undefined
  return !body && mayBePart ? partOf(candidates, value.trim()) : undefined
}
