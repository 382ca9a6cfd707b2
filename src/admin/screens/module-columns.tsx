/** Which of a screen's columns someone has chosen. The browser remembers it. */

import { useState } from 'preact/hooks'
import type { Column } from '../../core/protocol/screens.ts'
import { translate } from '../state/site.ts'
import { askForm } from '../ui/dialog.tsx'

interface Choice {
  shown: Column[]
  /** Undefined where the screen has no hidden columns, and so offers no choice. */
  choose?(): Promise<unknown>
}

export function useColumns(path: string, columns: readonly Column[]): Choice {
  const key = `flexedge columns ${path}`
  const [chosen, setChosen] = useState(() => localStorage.getItem(key)?.split(' '))
  const picked = columns.filter(({ name }) => chosen?.includes(name))
  const shown = picked.length > 0 ? picked : columns.filter(({ hidden }) => !hidden)
  if (!columns.some(({ hidden }) => hidden)) return { shown }

  const boxes = (
    <fieldset class="options">
      <legend>For the table and its CSV</legend>
      {columns.map((column) => (
        <label key={column.name}>
          <input
            type="checkbox"
            name="columns"
            value={column.name}
            defaultChecked={shown.includes(column)}
          />{' '}
          {translate(column.label)}
        </label>
      ))}
    </fieldset>
  )
  const choose = (): Promise<unknown> =>
    askForm('Columns', 'Show', boxes, ({ list }) => {
      const names = list('columns')
      if (names.length === 0) throw new Error('Choose at least one.')
      setChosen(names)
      localStorage.setItem(key, names.join(' '))
    })
  return { shown, choose }
}
