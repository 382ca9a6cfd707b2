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
  block: StoredBlock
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
  block,
  inside,
  isFolded,
  isDimmed,
  isOpen,
  isCurrent,
}: RowProps & { list: BlockList }): JSX.Element {
  const { editing, field } = list
  const { id } = block
  const language = useContext(PageLanguage)
  const blockType = blockTypeFor(field, block)
  const { text, detail } = summaryOf(field, block)
  const fieldPath = `${field.name}.${id}`
  const issues = [...editing.issues.value].filter(
    ([key]) => key === fieldPath || key.startsWith(`${fieldPath}.`),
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
          : list.show(list.blocks[parentOf(list.blocks, list.indexOf(id))]?.id ?? id),
      '→': () => isFolded && list.toggleFold(id),
    }
    const pressed = keysOf(event)
    const run =
      keys[pressed] ??
      commandsFor(list, block)
        .flat()
        .find((command) => command.keys === pressed)?.run
    if (!run) return
    event.preventDefault()
    run()
  }

  function onFormKey(event: KeyboardEvent): void {
    const first = `[data-field-path="${CSS.escape(`${fieldPath}.${firstWritable(blockType)?.name}`)}"] > input`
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
      data-field-path={fieldPath}
      data-open={isOpen}
      data-dimmed={isDimmed}
      data-invalid={issues.length > 0}
      style={{ '--depth': String(block.depth) }}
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
          <Icon name={blockType ? blockType.icon : 'question'} />
          <strong>{text}</strong>{' '}
          <span class="detail" dir={language?.direction === 'rtl' ? 'rtl' : 'auto'}>
            {detail.slice(0, 200)}
          </span>
          {block.depth > 0 && <span class="unseen">Level {block.depth + 1}</span>}
          {block.hidden && <span class="badge">Hidden</span>}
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
          onClick={(event) => openMenu(event.currentTarget, commandsFor(list, block))}
        />
      </div>
      {isOpen && (
        <fieldset class="block-form" aria-label={text} onKeyDown={onFormKey}>
          {issues.map(
            ([key, message]) =>
              key === fieldPath && (
                <p key={key} class="error">
                  {message}
                </p>
              ),
          )}
          {!blockType?.fields.length && <p class="notes">This block has nothing to fill in.</p>}
          <Fields
            fields={blockType?.fields ?? []}
            values={block.fields}
            errorOf={(name) => editing.issues.value.get(`${fieldPath}.${name}`)}
            origin={{ editing, fieldPath }}
            onChange={(name, change) => list.setValue(id, name, change)}
          />
          {blockType?.container && (
            <button type="button" class="add" onClick={() => list.add(id, 'inside')}>
              <Icon name="plus" /> Add a block inside
            </button>
          )}
        </fieldset>
      )}
    </li>
  )
}
