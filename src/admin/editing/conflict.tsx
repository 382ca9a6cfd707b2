import type { JSX } from 'preact'
import { sameJson } from '../../utils/json.ts'
import { withSharedFrom } from '../fields/shared-values.ts'
import { languages } from '../state/languages.ts'
import { Dialog } from '../ui/dialog.tsx'
import { Differences } from './differences.tsx'
import type { Conflict } from './draft-link.ts'
import type { Editing } from './editing.ts'
import { merge } from './merge.ts'

export function ConflictDialog({
  editing,
  conflict,
}: {
  editing: Editing
  conflict: Conflict
}): JSX.Element {
  const { theirs, base, author } = conflict
  const typed = editing.content.value
  // A shared value that was left alone here must not undo a change in another language.
  const mine =
    base && languages.value.areSeveral
      ? withSharedFrom(typed, theirs, (name) => sameJson(typed.fields[name], base.fields[name]))
      : typed
  const combined = base && merge(base, mine, theirs)
  return (
    <Dialog wide title="This page was changed elsewhere">
      <div class="stack">
        <p>
          {author ? `${author} saved other changes` : 'Another version was published'} while you
          were editing. Below, <del>theirs</del> is set against <ins>yours</ins>. If you take
          theirs, Undo brings yours back.
        </p>
        <Differences before={theirs} after={mine} />
        <div class="actions">
          <button type="button" onClick={() => editing.resolve(theirs)}>
            Take theirs
          </button>
          <button type="button" onClick={() => editing.resolve(mine)}>
            Keep mine
          </button>
          {combined && (
            <button type="button" class="primary" onClick={() => editing.resolve(combined)}>
              Combine both
            </button>
          )}
        </div>
      </div>
    </Dialog>
  )
}
