import type { JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import type { Content } from '../../core/protocol/pages.ts'
import { Dialog } from '../ui/dialog.tsx'
import { Differences } from './differences.tsx'
import type { Conflict } from './draft-link.ts'
import type { Editing } from './editing.ts'
import { combine, forUndo, ownSide } from './rebase.ts'

const PAUSE_MS = 1_500
const LABELS = { 'Block added': 'Only in yours', 'Block removed': 'Only in theirs' }

function causeOf({ author, isDiscarded }: Conflict): string {
  if (isDiscarded) return 'The draft was discarded'
  return author ? `${author} saved other changes` : 'Another version was published'
}

export function ConflictDialog({
  editing,
  conflict,
}: {
  editing: Editing
  conflict: Conflict
}): JSX.Element | null {
  const typed = editing.content.value
  const combined = combine(conflict, typed)
  // It would take the keys of someone who is in the middle of a sentence.
  const [isDue, setDue] = useState(combined !== undefined)
  useEffect(() => {
    const timer = setTimeout(() => setDue(true), PAUSE_MS)
    return () => clearTimeout(timer)
  }, [typed])
  if (!isDue) return null

  const choose = (content: Content) => (): void =>
    editing.resolve(content, (state, winner) => forUndo(conflict, state, winner))
  // Where they clash, the choice is about that alone.
  const theirs = (!combined && combine(conflict, typed, 'theirs')) || conflict.theirs
  const mine = (!combined && combine(conflict, typed, 'mine')) || ownSide(conflict, typed)
  return (
    <Dialog wide title="This page was changed elsewhere">
      <div class="stack">
        <p>
          {causeOf(conflict)} while you were editing. Below, <del>theirs</del> is compared with{' '}
          <ins>yours</ins>. If you take theirs, Undo brings yours back.
          {!combined &&
            conflict.base &&
            (conflict.isDiscarded
              ? ' The rest of that draft is in History.'
              : ' All other changes of both are kept either way.')}
        </p>
        <Differences before={theirs} after={mine} labels={LABELS} />
        <div class="actions">
          <button type="button" onClick={choose(theirs)}>
            Take theirs
          </button>
          <button type="button" onClick={choose(mine)}>
            Keep mine
          </button>
          {combined && (
            <button type="button" class="primary" onClick={choose(combined)}>
              Combine both
            </button>
          )}
        </div>
      </div>
    </Dialog>
  )
}
