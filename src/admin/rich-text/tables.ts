/** Rows and columns of tables in rich text. ProseMirror's own tables have no head, foot or caption, which ours keep. */

import type { Editor } from '@tiptap/core'
import type { Node } from '@tiptap/pm/model'
import { Selection, type Transaction } from '@tiptap/pm/state'
import type { Commands } from '../ui/menu.tsx'
import { tableCommands } from '../ui/table-commands.ts'

interface Located {
  node: Node
  at: number
}

interface Cell extends Located {
  top: number
  left: number
  bottom: number
  right: number
}

export interface Grid {
  table: Located
  rows: Located[]
  cells: Cell[]
  width: number
  /** The one with the caret. */
  current: Cell
}

const childrenOf = ({ node, at }: Located): Located[] => {
  const found: Located[] = []
  node.forEach((child, offset) => void found.push({ node: child, at: at + 1 + offset }))
  return found
}

export function gridAt({ $from }: Selection): Grid | undefined {
  let depth = $from.depth
  while (depth > 0 && !/^t[dh]$/.test($from.node(depth).type.name)) depth--
  if (depth === 0) return undefined
  const table = { node: $from.node(depth - 3), at: $from.before(depth - 3) }
  const rows = childrenOf(table).flatMap((part) =>
    part.node.type.name === 'caption' ? [] : childrenOf(part),
  )
  const cells: Cell[] = []
  for (const [top, row] of rows.entries()) {
    const above = cells.filter(({ bottom }) => bottom > top)
    let left = 0
    for (const cell of childrenOf(row)) {
      while (above.some((each) => each.left <= left && left < each.right)) left++
      const [down = 1, across = 1] = ['rowspan', 'colspan'].map((name) =>
        Math.min(Number(cell.node.attrs[name]) || 1, 1_000),
      )
      cells.push({ ...cell, top, left, bottom: top + down, right: left + across })
      left += across
    }
  }
  const width = cells.reduce((most, { right }) => Math.max(most, right), 0)
  return {
    table,
    rows,
    cells,
    width,
    current: cells.find(({ at }) => at === $from.before(depth)) as Cell,
  }
}

const spanOf = (count: number): string | null => (count > 1 ? String(count) : null)

const blankCell = ({ doc }: Transaction, name: string): Node =>
  doc.type.schema.nodes[name]?.createAndFill() as Node

/** Where a cell for this column goes in a row. */
function gapIn({ rows, cells }: Grid, row: number, column: number): number {
  const { node, at } = rows[row] as Located
  return cells.find(({ top, left }) => top === row && left >= column)?.at ?? at + node.nodeSize - 1
}

function addRow(tr: Transaction, { rows, cells, width, current }: Grid, side: number): number {
  const index = Math.min(side ? current.bottom : current.top, rows.length)
  let free = width
  for (const { at, top, bottom, left, right } of cells.filter(
    ({ top, bottom }) => top < index && index < bottom,
  )) {
    tr.setNodeAttribute(at, 'rowspan', spanOf(bottom - top + 1))
    free -= right - left
  }
  const last = rows.at(-1) as Located
  const at = rows[index]?.at ?? last.at + last.node.nodeSize
  tr.insert(
    at,
    last.node.type.create(
      null,
      Array.from({ length: Math.max(free, 1) }, () => blankCell(tr, 'td')),
    ),
  )
  return at
}

function addColumn(tr: Transaction, grid: Grid, side: number): number {
  const { rows, cells, current } = grid
  const index = side ? current.right : current.left
  const wide = cells.filter(({ left, right }) => left < index && index < right)
  for (const { at, left, right } of wide)
    tr.setNodeAttribute(at, 'colspan', spanOf(right - left + 1))
  for (const [row, { node }] of [...rows.entries()].reverse()) {
    if (wide.some(({ top, bottom }) => top <= row && row < bottom)) continue
    const isHeader = node.children.every(({ type }) => type.name === 'th')
    tr.insert(gapIn(grid, row, index), blankCell(tr, isHeader ? 'th' : 'td'))
  }
  return tr.mapping.map(gapIn(grid, current.top, index), -1)
}

function removeRow(tr: Transaction, grid: Grid): number {
  const index = grid.current.top
  const tall = grid.cells.filter(
    ({ top, bottom }) => top <= index && index < bottom && bottom - top > 1,
  )
  for (const { at, top, bottom } of tall)
    tr.setNodeAttribute(at, 'rowspan', spanOf(bottom - top - 1))
  // One that begins in this row goes on in the next.
  for (const { at, left } of tall
    .filter(({ top }) => top === index && grid.rows[index + 1])
    .reverse())
    tr.insert(gapIn(grid, index + 1, left), tr.doc.nodeAt(at) as Node)
  const { node, at } = grid.rows[index] as Located
  const isAlone = Number(tr.doc.resolve(at).parent.childCount === 1)
  tr.delete(at - isAlone, at + node.nodeSize + isAlone)
  return at - isAlone
}

function removeColumn(tr: Transaction, { cells, current }: Grid): number {
  for (const { node, at, left, right } of cells
    .filter(({ left, right }) => left <= current.left && current.left < right)
    .reverse()) {
    if (right - left > 1) tr.setNodeAttribute(at, 'colspan', spanOf(right - left - 1))
    else tr.delete(at, at + node.nodeSize)
  }
  return tr.mapping.map(current.at, -1)
}

export function tableMenu({ view }: Editor, grid: Grid): Commands {
  /** The change returns the position of the caret. */
  function apply(change: (tr: Transaction) => number): void {
    const { tr } = view.state
    const at = change(tr)
    view.dispatch(
      tr.setSelection(Selection.near(tr.doc.resolve(Math.min(at, tr.doc.content.size)))),
    )
    view.focus()
  }
  const { node, at } = grid.table
  return [
    ...tableCommands({
      addRow: (side) => apply((tr) => addRow(tr, grid, side)),
      addColumn: (side) => apply((tr) => addColumn(tr, grid, side)),
      removeRow: grid.rows.length > 1 && (() => apply((tr) => removeRow(tr, grid))),
      removeColumn: grid.width > 1 && (() => apply((tr) => removeColumn(tr, grid))),
    }),
    [
      {
        label: 'Remove the table',
        icon: 'trash',
        run: () => apply((tr) => tr.delete(at, at + node.nodeSize).mapping.map(at)),
      },
    ],
  ]
}

/** Returns false at the table's ends, where Tab has to lead on. */
export function goToCell({ view }: Editor, step: number): boolean {
  const grid = gridAt(view.state.selection)
  const cell = grid?.cells[grid.cells.indexOf(grid.current) + step]
  const { tr } = view.state
  if (cell)
    view.dispatch(
      tr
        .setSelection(Selection.near(tr.doc.resolve(cell.at + cell.node.nodeSize - 1), -1))
        .scrollIntoView(),
    )
  return cell !== undefined
}

export function insertTable(editor: Editor): void {
  const { from } = editor.state.selection
  const row = (name: string): string => `<tr>${`<${name}><p></p></${name}>`.repeat(2)}</tr>`
  editor.commands.insertContent(`<table><tbody>${row('th')}${row('td')}</tbody></table><p></p>`)
  let first: number | undefined
  editor.state.doc.nodesBetween(from, editor.state.doc.content.size, ({ type }, at) => {
    if (type.name === 'th') first ??= at
  })
  if (first) editor.commands.setTextSelection(first + 2)
}
