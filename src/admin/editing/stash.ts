/** Edits that the server does not have yet, kept in the browser so that they outlive a reload. */
import type { Content } from '../../core/protocol/pages.ts'
import { newId } from './outline.ts'

export interface Stash {
  content: Content
  /** What the server had when the edits began, to merge by. Earlier releases did not keep it. */
  base?: Content
  /** The versions of the draft that it may replace, the confirmed one first. */
  known: (string | null)[]
  baseRev: number
}

/** Session storage belongs to one tab, and stays through its reloads. */
const tab = sessionStorage.getItem('flexedge tab') ?? newId()
sessionStorage.setItem('flexedge tab', tab)

const prefix = (id: number): string => `flexedge unsaved ${id} `

export function putStash(id: number, stash: Stash | undefined): void {
  try {
    if (stash) localStorage.setItem(prefix(id) + tab, JSON.stringify(stash))
    else localStorage.removeItem(prefix(id) + tab)
  } catch {
    // Storage is full. The edits matter more than their base, and failing those the warning on leaving stands.
    if (stash?.base) putStash(id, { ...stash, base: undefined })
  }
}

/** This tab's own, or else one that a closed tab has left. */
export function takeStash(id: number): Stash | undefined {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(prefix(id)))
  const key = keys.find((each) => each.endsWith(tab)) ?? keys[0]
  if (!key) return undefined
  const stash = JSON.parse(localStorage.getItem(key) ?? '')
  localStorage.removeItem(key)
  return stash
}
