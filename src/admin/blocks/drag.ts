import type { BlockList } from '../block-list/list.ts'
import { endOf, fitDepth, move, remove } from '../editing/outline.ts'

/** As in the style sheet. */
const INDENT_PX = 24
const THRESHOLD_PX = 5
const EDGE_PX = 48

/**
 * Follows a press on a row. Up and down chooses the gap, and sideways the depth. It marks the page's
 * elements directly, so that nothing renders until the drop.
 */
export function beginDrag(press: PointerEvent, list: BlockList, id: string): void {
  const row = (press.currentTarget as Element).closest('li') as HTMLElement
  const holder = row.parentElement as HTMLElement
  const scroller = holder.closest('.pane') as HTMLElement
  const { blocks } = list
  const index = list.indexOf(id)
  const rest = remove(blocks, index)
  const positions = new Map(rest.map((block, at) => [block.id, at]))
  const rows = [...holder.children] as HTMLElement[]
  const others = rows.filter((each) => positions.has(each.dataset.id ?? ''))
  const listening = new AbortController()
  let pointer = press
  let target: [gap: number, depth: number] | undefined

  function aim(): void {
    const box = scroller.getBoundingClientRect()
    const pull =
      Number(pointer.clientY > box.bottom - EDGE_PX) - Number(pointer.clientY < box.top + EDGE_PX)
    scroller.scrollTop += pull * 12

    const y = pointer.clientY - holder.getBoundingClientRect().top
    const next = others.findIndex((each) => y < each.offsetTop + each.offsetHeight / 2)
    const above = next < 0 ? others.at(-1) : others[next - 1]
    const gap = positions.get(others[next]?.dataset.id ?? '') ?? rest.length
    const depth = fitDepth(
      rest,
      gap,
      (blocks[index]?.depth ?? 0) + Math.round((pointer.clientX - press.clientX) / INDENT_PX),
    )
    target = [gap, depth]
    holder.style.setProperty('--drop-top', `${above ? above.offsetTop + above.offsetHeight : 0}px`)
    holder.style.setProperty('--drop-depth', String(depth))
  }

  function mark(isDragging: boolean): void {
    holder.toggleAttribute('data-dragging', isDragging)
    const carried = new Set(blocks.slice(index, endOf(blocks, index)).map((block) => block.id))
    for (const each of rows)
      each.toggleAttribute('data-carried', isDragging && carried.has(each.dataset.id ?? ''))
  }

  function end(drops: boolean): void {
    listening.abort()
    if (!target) return
    mark(false)
    // The release is no click on the row.
    addEventListener('click', (click) => click.stopPropagation(), {
      capture: true,
      signal: AbortSignal.timeout(0),
    })
    if (!drops) return
    aim()
    list.apply(id, (current, at) => move(current, at, ...(target as [number, number])))
  }

  function follow(): void {
    if (listening.signal.aborted) return
    aim()
    requestAnimationFrame(follow)
  }

  const { signal } = listening
  addEventListener(
    'pointermove',
    (event) => {
      pointer = event
      if (
        target ||
        Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) < THRESHOLD_PX
      )
        return
      mark(true)
      follow()
    },
    { signal },
  )
  addEventListener('pointerup', () => end(true), { signal })
  addEventListener('pointercancel', () => end(false), { signal })
  addEventListener('keydown', ({ key }) => key === 'Escape' && end(false), { signal })
}
