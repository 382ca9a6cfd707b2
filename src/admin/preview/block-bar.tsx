import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import { commandsFor } from '../block-list/commands.ts'
import { BlockList } from '../block-list/list.ts'
import { blockTypeFor } from '../editing/blocks.ts'
import type { Editing } from '../editing/editing.ts'
import { blocksFieldsOf, readFieldPath, TITLE } from '../editing/field-paths.ts'
import { moveDown, moveUp } from '../editing/outline.ts'
import { templateNamed, titleOf } from '../state/site.ts'
import { IconButton } from '../ui/icon.tsx'
import { keysOf } from '../ui/keys.ts'
import { openMenu } from '../ui/menu.tsx'
import type { Stage } from './stage.ts'

/** What can be done to the selected block from the preview. Without one, a block can be added at the end. */
export function BlockBar({
  editing,
  stage,
}: {
  editing: Editing
  stage: Stage | undefined
}): JSX.Element {
  const element = useRef<HTMLDivElement>(null)
  const selected = editing.selected.value
  const content = editing.content.value
  const fieldPath = selected ? `${selected.field}.${selected.id}` : ''
  const fields = templateNamed(content.template)?.fields ?? []
  const { blocksField = blocksFieldsOf(content)[0], block } = readFieldPath(content, fieldPath)
  const blockType = blocksField && block && blockTypeFor(blocksField, block)
  const list = blocksField && BlockList.of(editing, blocksField)
  if (stage) stage.onLeave = () => element.current?.querySelector('button')?.focus()

  function write(): void {
    const isPrinted = block
      ? stage?.writeIn(fieldPath, blockType?.fields ?? [])
      : stage?.writeIn('', [TITLE, ...fields])
    if (!isPrinted) editing.seek(block ? fieldPath : 'title')
  }
  const step = (by: number) => (): void => {
    const shown = list?.blocks ?? []
    editing.writing.value = undefined
    list?.show(shown[block ? list.indexOf(block.id) + by : by > 0 ? 0 : shown.length - 1]?.id)
  }
  function onKeyDown(event: KeyboardEvent): void {
    const keys = keysOf(event)
    const commands = list && block ? commandsFor(list, block).flat() : []
    const run =
      { '↓': step(1), '↑': step(-1) }[keys] ??
      commands.find((command) => command.keys === keys)?.run
    if (!run) return
    event.preventDefault()
    run()
  }

  return (
    <div
      ref={element}
      class="block-bar"
      role="toolbar"
      aria-label="Block in the preview"
      onKeyDown={onKeyDown}
    >
      <IconButton icon="pencil" label="Write in the preview" onClick={write} />
      <p class="notes" aria-live="polite">
        {blockType ? titleOf(blockType) : 'Click a text to write there'}
      </p>
      {list && (
        <IconButton
          icon="plus"
          label={block ? 'Add a block below it' : 'Add a block at the end'}
          onClick={() => list.add(block?.id)}
        />
      )}
      {list && block && (
        <>
          {blockType?.container && (
            <IconButton
              icon="plus-circle"
              label="Add a block inside it"
              onClick={() => list.add(block.id, 'inside')}
            />
          )}
          <IconButton
            icon="arrow-up"
            label="Move it up"
            onClick={() => list.apply(block.id, moveUp)}
          />
          <IconButton
            icon="arrow-down"
            label="Move it down"
            onClick={() => list.apply(block.id, moveDown)}
          />
          <IconButton
            icon="settings"
            label="Open its form"
            onClick={() => editing.seek(fieldPath)}
          />
          <IconButton
            icon="more"
            label="More for this block"
            onClick={(event) => openMenu(event.currentTarget, commandsFor(list, block))}
          />
        </>
      )}
    </div>
  )
}
