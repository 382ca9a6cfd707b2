/** Puts a tab's content on top of what others have saved. */

import type { Content } from '../../core/protocol/pages.ts'
import { sameJson } from '../../core/utils/json.ts'
import { languages } from '../state/languages.ts'
import type { Conflict } from './draft-link.ts'
import { publishedContent } from './draft-link.ts'
import type { Side } from './merge/versions.ts'
import { merge } from './merge.ts'
import { withSharedFrom } from './shared-values.ts'

/** A shared value that was left alone here must not undo a change in another language. */
export const ownSide = ({ theirs, base }: Conflict, typed: Content): Content =>
  base && languages.value.areSeveral
    ? withSharedFrom(typed, theirs, (name) => sameJson(typed.fields[name], base.fields[name]))
    : typed

export const combine = (conflict: Conflict, typed: Content, winner?: Side): Content | undefined =>
  conflict.base && merge(conflict.base, ownSide(conflict, typed), conflict.theirs, winner)

/**
 * For a state that Undo goes back to, which must keep the others' changes too. A discard is not among
 * those, so that Undo brings the draft back. Undefined where the state clashes with them.
 */
export function forUndo(conflict: Conflict, state: Content, winner?: Side): Content | undefined {
  const base = conflict.isDiscarded ? publishedContent(conflict.stored) : conflict.base
  return base ? combine({ ...conflict, base }, state, winner) : state
}
