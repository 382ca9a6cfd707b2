/** In a preview, `<!--fx field id -->` precedes each item, and `<!--fx-->` follows the last. */

interface Validation {
  field: string
  id: string
}

const markOf = (node: Node): string[] | undefined =>
  node.nodeType === Node.COMMENT_NODE
    ? /^fx(?: (\S+) (\S+) )?$/.exec(node.nodeValue ?? '')?.slice(1)
    : undefined

export function itemAround(target: Node): Validation | undefined {
  for (let inner: Node | null = target; inner; inner = inner.parentNode) {
    let node: Node | null = inner
    while (node && !markOf(node)) node = node.previousSibling
    const [field, id] = (node && markOf(node)) ?? []
    if (field && id) return { field, id }
  }
  return undefined
}

/** Outlines an item and brings it into view. Gives a function that takes the outline off. */
export function outlineItem(page: Document, { field, id }: Validation): () => void {
  const comments = page.createTreeWalker(page.body, NodeFilter.SHOW_COMMENT)
  let mark = comments.nextNode()
  while (mark && markOf(mark)?.join() !== `${field},${id}`) mark = comments.nextNode()
  const elements: HTMLElement[] = []
  for (let node = mark?.nextSibling; node && !markOf(node); node = node.nextSibling) {
    if (node.nodeType === Node.ELEMENT_NODE) elements.push(node as HTMLElement)
  }
  for (const { style } of elements)
    Object.assign(style, { outline: '3px solid #2f5bd7', outlineOffset: '4px' })

  const view = page.defaultView
  const box = elements[0]?.getBoundingClientRect()
  if (view && box && (box.bottom < 0 || box.top > view.innerHeight - 80))
    view.scrollBy(0, box.top - view.innerHeight / 4)
  return () => {
    for (const { style } of elements) style.outline = ''
  }
}
