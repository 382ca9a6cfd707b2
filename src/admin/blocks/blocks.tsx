import type { JSX } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { BlockList } from '../block-list/list.ts'
import type { Editing } from '../editing/editing.ts'
import { endOf } from '../editing/outline.ts'
import { labelOf, translate } from '../state/site.ts'
import { Icon, IconButton } from '../ui/icon.tsx'
import { Row, type RowProps } from './row.tsx'

function visibleRows(list: BlockList, openId: string | undefined): RowProps[] {
  const { blocks } = list
  const rows: RowProps[] = []
  let hiddenUntil = 0
  for (let index = 0, block = blocks[0]; block; block = blocks[index]) {
    const end = endOf(blocks, index)
    const isFolded = list.folded.value.has(block.id)
    if (block.hidden) hiddenUntil = Math.max(hiddenUntil, end)
    rows.push({
      block,
      inside: end - index - 1,
      isFolded,
      isDimmed: index < hiddenUntil,
      isOpen: block.id === openId,
      isCurrent: false,
    })
    index = isFolded ? end : index + 1
  }
  const current = rows.find(({ block }) => block.id === list.current.value) ?? rows[0]
  if (current) current.isCurrent = true
  return rows
}

export function Blocks({
  editing,
  field,
}: {
  editing: Editing
  field: FieldDescription
}): JSX.Element {
  const list = BlockList.of(editing, field)
  const element = useRef<HTMLElement>(null)
  const selected = editing.selected.value
  const openId = selected?.field === field.name ? selected.id : undefined
  const rows = visibleRows(list, openId)
  const error = editing.issues.value.get(field.name)
  const rowOf = (id = ''): Element | null | undefined =>
    element.current?.querySelector(`[data-id="${CSS.escape(id)}"]`)

  useLayoutEffect(() => {
    list.reveal(openId)
    if (openId) requestAnimationFrame(() => rowOf(openId)?.scrollIntoView({ block: 'nearest' }))
  }, [selected])

  useLayoutEffect(() => {
    if (!list.focus.value) return
    const head = rowOf(list.focus.value.id)?.querySelector<HTMLElement>('.head')
    ;(head ?? element.current?.querySelector<HTMLElement>('.add'))?.focus()
    list.focus.value = undefined
  }, [list.focus.value])

  function foldAll(): void {
    list.folded.value = new Set(
      list.folded.value.size > 0
        ? []
        : rows.filter(({ inside }) => inside > 0).map(({ block }) => block.id),
    )
  }

  return (
    <section ref={element} class="field blocks" aria-label={labelOf(field)}>
      <div class="heading">
        <h2>{labelOf(field)}</h2>
        {rows.some(({ inside }) => inside > 0) && (
          <IconButton
            icon={list.folded.value.size > 0 ? 'expand' : 'shrink'}
            label={list.folded.value.size > 0 ? 'Expand all' : 'Collapse all'}
            onClick={foldAll}
          />
        )}
      </div>
      {field.description && <p class="notes">{translate(field.description)}</p>}
      <ol>
        {rows.map((row) => (
          <Row key={row.block.id} list={list} {...row} />
        ))}
      </ol>
      <div class="inline">
        <button type="button" class="add" onClick={() => list.add()}>
          <Icon name="plus" /> Add a block
        </button>
        <IconButton icon="push" label="Paste at the end" onClick={() => list.paste()} />
      </div>
      <p class={error ? 'error' : 'notes'}>{error ?? translate(field.notes)}</p>
    </section>
  )
}
