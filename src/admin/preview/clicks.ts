/** What a click in the preview has hit. */

import type { Point } from './in-place.ts'

/** Where a click was, or the two ends of what it has selected. */
export function pointsOf({ clientX, clientY }: MouseEvent, page: Document): Point[] {
  const selection = page.getSelection()
  const boxes =
    selection?.isCollapsed === false ? [...selection.getRangeAt(0).getClientRects()] : []
  const [first, last] = [boxes[0], boxes.at(-1)]
  if (!first || !last) return [{ left: clientX, top: clientY }]
  return [
    { left: first.left + 1, top: first.top + first.height / 2 },
    { left: last.right - 1, top: last.top + last.height / 2 },
  ]
}

/** The words of the clicked element itself that are nearest. A block may print nothing around them. */
export function textAt({ target, clientX, clientY }: MouseEvent, page: Document): Node | undefined {
  const node = page.caretPositionFromPoint?.(clientX, clientY)?.offsetNode
  return node?.nodeType === Node.TEXT_NODE && node.parentNode === target && node.textContent?.trim()
    ? node
    : undefined
}

/** The field path that was hit, or else the only one whose words are directly in the clicked element. */
export function fieldPathAt(
  fieldPaths: readonly [string, Node[]][],
  hit: Node,
  target: Node,
): string | undefined {
  const having = (test: (node: Node) => boolean): string[] =>
    fieldPaths.flatMap(([fieldPath, nodes]) => (nodes.some(test) ? fieldPath : []))
  const [beside, another] = having(
    (node) => node.parentNode === target && /^(?:#text|SPAN)$/.test(node.nodeName),
  )
  return having((node) => node.contains(hit))[0] ?? (another ? undefined : beside)
}
