/** In a preview, `<!--fx field id -->` precedes each block, and `<!--fx-->` follows the last. */

export interface Marked {
  field: string
  id: string
}

export const markOf = (node: Node): string[] | undefined =>
  node.nodeType === Node.COMMENT_NODE
    ? /^fx(?: (\S+) (\S+) )?$/.exec(node.nodeValue ?? '')?.slice(1)
    : undefined

export function blockAround(target: Node): Marked | undefined {
  for (let inner: Node | null = target; inner; inner = inner.parentNode) {
    let node: Node | null = inner
    while (node && !markOf(node)) node = node.previousSibling
    const [field, id] = (node && markOf(node)) ?? []
    if (field && id) return { field, id }
  }
  return undefined
}

export function findMark(page: Document, { field, id }: Marked): Node | null {
  const comments = page.createTreeWalker(page.body, NodeFilter.SHOW_COMMENT)
  let mark = comments.nextNode()
  while (mark && markOf(mark)?.join() !== `${field},${id}`) mark = comments.nextNode()
  return mark
}

/** Scrolls only its own window, and only if its top cannot be seen. */
export function bringIntoView(element: Element | null | undefined): void {
  const view = element?.ownerDocument.defaultView
  const box = element?.getBoundingClientRect()
  if (view && box && (box.bottom < 40 || box.top > view.innerHeight - 80))
    view.scrollBy({ top: box.top - view.innerHeight / 4, behavior: 'instant' })
}

/** The elements that a block has printed. */
export function elementsOf(page: Document, block: Marked): HTMLElement[] {
  const mark = findMark(page, block)
  const elements: HTMLElement[] = []
  for (let node = mark?.nextSibling; node && !markOf(node); node = node.nextSibling) {
    if (node.nodeType === Node.ELEMENT_NODE) elements.push(node as HTMLElement)
  }
  return elements
}

/** Outlines a block, and returns its elements. */
export function outlineBlock(page: Document, block: Marked): HTMLElement[] {
  const elements = elementsOf(page, block)
  for (const element of elements) element.toggleAttribute('data-fx-selected', true)
  // A closed panel would hide what is typed in the form.
  for (let above = elements[0]?.parentElement; above; above = above.parentElement)
    if (above.matches('details')) above.toggleAttribute('open', true)
  return elements
}
