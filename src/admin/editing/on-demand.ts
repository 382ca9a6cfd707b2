/** What someone who writes alone may never need. It is one download. */

export { mayExpose } from '../impact/questions.tsx'
export { ConflictDialog } from './conflict.tsx'
export { Original } from './original-pane.tsx'
export { discard, mayOverrideSchedule } from './questions.tsx'
export { combine, forUndo } from './rebase.ts'
export { showHistory } from './revisions.tsx'
