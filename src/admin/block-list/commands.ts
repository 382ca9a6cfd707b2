import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { indent, moveDown, moveUp, outdent } from '../editing/outline.ts'
import type { Command } from '../ui/menu.tsx'
import type { BlockList } from './list.ts'

/** The row's menu and its shortcuts are the same list. None is a key that someone may press in the belief that they are typing. */
export function commandsFor(list: BlockList, { id, hidden }: StoredBlock): Command[][] {
  const cut = (): void => {
    list.copy(id)
    list.remove(id)
  }
  return [
    [
      { label: 'Add below', icon: 'plus', keys: 'Alt+A', run: () => list.add(id) },
      {
        label: 'Add inside',
        icon: 'plus-circle',
        keys: 'Alt+I',
        run: () => list.add(id, 'inside'),
      },
    ],
    [
      { label: 'Move up', icon: 'arrow-up', keys: 'Alt+↑', run: () => list.apply(id, moveUp) },
      {
        label: 'Move down',
        icon: 'arrow-down',
        keys: 'Alt+↓',
        run: () => list.apply(id, moveDown),
      },
      { label: 'Indent', icon: 'arrow-right', keys: 'Alt+→', run: () => list.apply(id, indent) },
      { label: 'Outdent', icon: 'arrow-left', keys: 'Alt+←', run: () => list.apply(id, outdent) },
    ],
    [
      { label: 'Duplicate', icon: 'copy', keys: 'Ctrl+D', run: () => list.duplicate(id) },
      { label: 'Copy', icon: 'pull', keys: 'Ctrl+C', run: () => list.copy(id) },
      { label: 'Cut', icon: 'shrink', keys: 'Ctrl+X', run: cut },
      { label: 'Paste below', icon: 'push', keys: 'Ctrl+V', run: () => list.paste(id) },
    ],
    [
      { label: 'Change type', icon: 'refresh', keys: 'Alt+T', run: () => list.changeType(id) },
      {
        label: hidden ? 'Show' : 'Hide',
        icon: hidden ? 'eye' : 'eye-slash',
        keys: 'Alt+H',
        run: () => list.toggleHidden(id),
      },
      { label: 'Remove', icon: 'trash', keys: 'Alt+Delete', run: () => list.remove(id) },
    ],
  ]
}
