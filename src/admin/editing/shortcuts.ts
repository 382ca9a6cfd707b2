import { keysOf } from '../ui/keys.ts'
import type { Editing } from './editing.ts'

/** The keys that work anywhere on a page's screen, and so in its preview too. Returns a function that ends them. */
export function listenForShortcuts(editing: Editing, target: Document): () => void {
  const shortcuts: Record<string, () => unknown> = {
    'Ctrl+Z': () => editing.travel('undo'),
    'Ctrl+Shift+Z': () => editing.travel('redo'),
    'Ctrl+Y': () => editing.travel('redo'),
    'Ctrl+S': () => editing.save(),
  }
  function onKeyDown(event: KeyboardEvent): void {
    const run =
      !(event.target as Element).closest('dialog, .sidebar input') && shortcuts[keysOf(event)]
    if (!run || event.isComposing) return
    event.preventDefault()
    run()
  }
  target.addEventListener('keydown', onKeyDown)
  return () => target.removeEventListener('keydown', onKeyDown)
}
