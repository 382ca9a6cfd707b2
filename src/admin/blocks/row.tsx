import type { JSX } from 'preact'
import { useContext } from 'preact/hooks'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { commandsFor } from '../block-list/commands.ts'
import type { BlockList } from '../block-list/list.ts'
import { blockTypeFor } from '../editing/blocks.ts'
import { summaryOf } from '../editing/describe.ts'
import { firstWritable } from '../editing/formats.ts'
import { parentOf } from '../editing/outline.ts'
import { Fields } from '../fields/fields.tsx'
import { PageLanguage } from '../state/languages.ts'
import { Icon, IconButton } from '../ui/icon.tsx'
import { keysOf } from '../ui/keys.ts'
import { openMenu } from '../ui/menu.tsx'
import { beginDrag } from './drag.ts'

export interface RowProps {
  item: StoredBlock
  /** Its descendants. */
  inside: number
  isFolded: boolean
  /** It or an ancestor is hidden. */
  isDimmed: boolean
  isOpen: boolean
  isCurrent: boolean
}

/** It reads a signal, so it renders again only when that or one of its props has changed. */
export function Row({
  list,
  item,
  inside,
  isFolded,
  isDimmed,
  isOpen,
  isCurrent,
}: RowProps & { list: BlockList }): JSX.Element {
  const { editing, field } = list
  const { id } = item
  const language = useContext(PageLanguage)
  const plugin = blockTypeFor(field, item)
  const { text, detail } = summaryOf(field, item)
  const place = `${field.name}.${id}`
  const issues = [...editing.faults.value].filter(
    ([key]) => key === place || key.startsWith(`${place}.`),
  )
  const tabIndex = isCurrent ? 0 : -1

  function onKeyDown(event: KeyboardEvent): void {
    const row = (event.currentTarget as Element).closest('li')
    const focus = (other: Element | null | undefined): void =>
      other?.querySelector<HTMLElement>('.head')?.focus()
    const keys: Record<string, () => unknown> = {
      '↑': () => focus(row?.previousElementSibling),
      '↓': () => focus(row?.nextElementSibling),
      Home: () => focus(row?.parentElement?.firstElementChild),
      End: () => focus(row?.parentElement?.lastElementChild),
      '←': () =>
        inside > 0 && !isFolded
          ? list.toggleFold(id)
          : list.show(list.items[parentOf(list.items, list.indexOf(id))]?.id ?? id),
      '→': () => isFolded && list.toggleFold(id),
    }
    const pressed = keysOf(event)
    const run =
      keys[pressed] ??
      commandsFor(list, item)
        .flat()
        .find((command) => command.keys === pressed)?.run
    if (!run) return
    event.preventDefault()
    run()
  }

  function onFormKey(event: KeyboardEvent): void {
    const first = `[data-place="${CSS.escape(`${place}.${firstWritable(plugin)?.name}`)}"] > input`
    if (event.isComposing) return
    if (event.key === 'Escape') list.show(id)
    if (event.key !== 'Enter' || !(event.target as Element).matches(first)) return
    event.preventDefault()
    list.continueAfter(id)
  }

  return (
    <li
      class="block"
      data-id={id}
      data-place={place}
      data-open={isOpen}
      data-dimmed={isDimmed}
      data-faulty={issues.length > 0}
      style={{ '--depth': String(item.depth) }}
    >
      <div class="row">
        <span class="fold">
          {inside > 0 && (
            <IconButton
              icon={isFolded ? 'chevron-right' : 'chevron-down'}
              label={isFolded ? 'Expand' : 'Collapse'}
              tabIndex={-1}
              onClick={() => list.toggleFold(id)}
            />
          )}
        </span>
        <button
          type="button"
          class="head"
          aria-expanded={isOpen}
          tabIndex={tabIndex}
          onClick={() => list.toggleForm(id)}
          onKeyDown={onKeyDown}
          onFocus={() => {
            list.current.value = id
          }}
          onPointerDown={(event) => event.button === 0 && beginDrag(event, list, id)}
        >
          <Icon name={plugin ? plugin.icon : 'question'} />
          <strong>{text}</strong>{' '}
          <span class="detail" dir={language?.direction === 'rtl' ? 'rtl' : 'auto'}>
            {detail.slice(0, 200)}
          </span>
          {item.depth > 0 && <span class="unseen">Level {item.depth + 1}</span>}
          {item.hidden && <span class="badge">Hidden</span>}
          {isFolded && inside > 0 && <span class="badge">{inside} inside</span>}
          {issues.length > 0 && <span class="badge failed">Needs attention</span>}
        </button>
        <IconButton
          icon="plus"
          label="Add inside"
          tabIndex={-1}
          onClick={() => list.add(id, 'inside')}
        />
        <IconButton
          icon="more"
          label="Block actions"
          tabIndex={tabIndex}
          onClick={(event) => openMenu(event.currentTarget, commandsFor(list, item))}
        />
      </div>
      {isOpen && (
        <fieldset class="block-form" aria-label={text} onKeyDown={onFormKey}>
          {issues.map(
            ([key, message]) =>
              key === place && (
                <p key={key} class="error">
                  {message}
                </p>
              ),
          )}
          {!plugin?.fields.length && <p class="notes">This block has nothing to fill in.</p>}
          <Fields
            fields={plugin?.fields ?? []}
            values={item.fields}
            errorOf={(name) => editing.faults.value.get(`${place}.${name}`)}
            origin={{ editing, place }}
            onChange={(name, change) => editing.setPlace(`${place}.${name}`, change)}
          />
          {plugin?.container && (
            <button type="button" class="add" onClick={() => list.add(id, 'inside')}>
              <Icon name="plus" /> Add a block inside
            </button>
          )}
        </fieldset>
      )}
    </li>
  )
}
