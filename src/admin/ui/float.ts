import type { RefObject } from 'preact'
import { useLayoutEffect } from 'preact/hooks'

const MARGIN = 8

export type Box = Pick<DOMRect, 'left' | 'top' | 'bottom'>

/** A box of the preview's page in the editor's own coordinates. The frames between may be scaled. */
function onScreen({ left, top, bottom }: Box, page: Document): Box {
  const frame = page === document ? null : (page.defaultView?.frameElement as HTMLElement | null)
  if (!frame) return { left, top, bottom }
  const outer = frame.getBoundingClientRect()
  const scale = outer.width / frame.offsetWidth || 1
  const y = (inner: number): number =>
    Math.min(Math.max(outer.top + inner * scale, outer.top), outer.bottom)
  return onScreen(
    { left: outer.left + left * scale, top: y(top), bottom: y(bottom) },
    frame.ownerDocument,
  )
}

/** Keeps a fixed element beside a box, within the window, while anything scrolls. */
export function useFloat(
  element: RefObject<HTMLElement | null>,
  page: Document,
  side: 'above' | 'below',
  boxOf: (() => Box) | undefined,
): void {
  useLayoutEffect(() => {
    const floating = element.current
    if (!floating || !boxOf) return undefined
    function place(): void {
      if (!floating || !boxOf) return
      const { left, top, bottom } = onScreen(boxOf(), page)
      const { offsetWidth, offsetHeight, style } = floating
      const [above, below] = [top - offsetHeight - MARGIN, bottom + MARGIN]
      const lowest = innerHeight - offsetHeight - MARGIN
      const y = (side === 'above' ? above >= MARGIN : below > lowest) ? above : below
      style.left = `${Math.max(Math.min(left, innerWidth - offsetWidth - MARGIN), MARGIN)}px`
      style.top = `${Math.max(Math.min(y, lowest), MARGIN)}px`
    }
    const listening = new AbortController()
    for (const each of new Set([page, document]))
      each.addEventListener('scroll', place, { capture: true, signal: listening.signal })
    place()
    return () => listening.abort()
  })
}
