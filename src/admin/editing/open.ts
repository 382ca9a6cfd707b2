import type { PageWithDraft } from '../../core/protocol/pages.ts'
import { api } from '../state/api.ts'
import { Editing } from './editing.ts'

/** A page goes on saving after the editor has moved to another. */
const opened = new Map<number, Editing>()

/** The page on the screen, which a slower answer for another must not push out. */
let shown = 0

const unsaved = (): Editing[] => [...opened.values()].filter((editing) => editing.isUnsaved.value)

export async function openPage(id: number): Promise<Editing> {
  shown = id
  const kept = opened.get(id)
  if (kept?.isUnsaved.value) return kept
  const editing = new Editing(await api<PageWithDraft>('GET', `/drafts/${id}`))
  for (const [other, { isUnsaved }] of opened)
    if (other !== shown && !isUnsaved.value) opened.delete(other)
  opened.set(id, editing)
  return editing
}

export const saveAll = (): Promise<unknown> =>
  Promise.all(unsaved().map((editing) => editing.save()))

function stashAll(): void {
  for (const editing of unsaved()) editing.stash()
}

addEventListener('online', saveAll)
addEventListener('pagehide', stashAll)
document.addEventListener('visibilitychange', () => {
  stashAll()
  void saveAll()
})
addEventListener('beforeunload', (event) => {
  stashAll()
  if (unsaved().length > 0) event.preventDefault()
})
