/** Lists as word processors copy them. */

interface Entry {
  /** What is replaced, and whose children become the item's. */
  element: Element
  level: number
  /** Undefined for a bullet. */
  number: number | undefined
  /** As `ol` has it, where it counts by letters or Roman numerals. */
  type?: string
}

export const styleOf = (element: Element): string => element.getAttribute('data-style') ?? ''

/** Takes out the bullet or number that Word has written before a paragraph, and returns it. */
export function takeMarker(paragraph: Element): string {
  const marker = [...paragraph.querySelectorAll('span')].find((span) =>
    /mso-list:\s*ignore/i.test(styleOf(span)),
  )
  marker?.remove()
  return marker?.textContent.trim() ?? ''
}

/** By its first marker. */
const countingOf = (marker: string): string | undefined => /^\(?([ai])\W$/i.exec(marker)?.[1]

function wordEntry(element: Element): Entry[] {
  const level = /mso-list:\s*l\d+\s+level(\d+)/i.exec(styleOf(element))?.[1]
  if (!level) return []
  const marker = takeMarker(element)
  // A numbered heading stays one.
  if (!element.matches('p')) {
    element.prepend(marker && `${marker} `)
    return []
  }
  // Its hollow bullet is the letter o.
  const isNumbered = /\d|[\p{L}][.)]$/u.test(marker)
  return [
    {
      element,
      level: Number(level),
      number: isNumbered ? Number(/(\d+)\D*$/.exec(marker)?.[1] ?? 1) : undefined,
      type: isNumbered ? countingOf(marker) : undefined,
    },
  ]
}

/** Word on the web gives each item a list of its own. */
function webEntry(item: Element): Entry {
  const list = item.parentElement as Element
  const element = item.ownerDocument.createElement('div')
  element.append(...item.childNodes)
  list.before(element)
  item.remove()
  if (!list.querySelector('li')) list.remove()
  const number = list.matches('ol') ? Number(list.getAttribute('start') ?? 1) : undefined
  return { element, level: Number(item.getAttribute('data-aria-level')), number }
}

function nest(entries: readonly Entry[]): void {
  let open: { list: Element; level: number }[] = []
  for (const { element, level, number, type } of entries) {
    const name = number === undefined ? 'ul' : 'ol'
    if (element.previousElementSibling !== open[0]?.list) open = []
    while (open.length > 1 && (open.at(-1)?.level ?? 0) > level) open.pop()
    const last = open.at(-1)
    if (last && level <= last.level && last.list.localName !== name) open.pop()
    if ((open.at(-1)?.level ?? 0) < level) {
      const list = element.ownerDocument.createElement(name)
      if (number && number > 1) list.setAttribute('start', String(number))
      if (type) list.setAttribute('type', type)
      if (open.length > 0) open.at(-1)?.list.lastElementChild?.append(list)
      else element.before(list)
      open.push({ list, level })
    }
    const item = element.ownerDocument.createElement('li')
    item.append(...element.childNodes)
    open.at(-1)?.list.append(item)
    element.remove()
  }
}

export function fixLists(body: Element): void {
  // Google Docs puts an inner list beside its item, and not within.
  for (const inner of body.querySelectorAll(':is(ul, ol) > :is(ul, ol)')) {
    if (inner.previousElementSibling) inner.previousElementSibling.append(inner)
    else inner.replaceWith(...inner.childNodes)
  }
  nest(Array.from(body.querySelectorAll(':is(ul, ol) > li[data-aria-level]'), webEntry))
  nest([...body.querySelectorAll('p, h1, h2, h3, h4, h5, h6')].flatMap(wordEntry))
}
