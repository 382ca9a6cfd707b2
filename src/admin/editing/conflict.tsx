import type { JSX } from 'preact'
import { Dialog } from '../ui/dialog.tsx'
import { Differences } from './differences.tsx'
import type { Conflict } from './draft-link.ts'
import { combine, ownSide } from './draft-link.ts'
import type { Editing } from './editing.ts'

export function ConflictDialog({
  editing,
  conflict,
}: {
  editing: Editing
  conflict: Conflict
}): JSX.Element {
  const { theirs, author } = conflict
  const mine = ownSide(conflict, editing.content.value)
  const combined = combine(conflict, editing.content.value)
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
