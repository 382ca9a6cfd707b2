import type { Refusal } from '../../core/protocol/bulk.ts'
import type { Medium } from '../../core/protocol/pages.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { api } from '../state/api.ts'
import { notify } from '../state/notices.ts'
import { ask, confirm } from '../ui/dialog.tsx'
import { Refusals, withProgress } from '../ui/progress.tsx'
import { plural } from '../ui/screen.tsx'
import type { Kind } from './kinds.ts'

/** One that a page has stays, and is named. Returns whether all went. */
export async function deleteSeveral(kind: Kind, media: readonly Medium[]): Promise<boolean> {
  const what = media.length === 1 ? `the ${kind}` : plural(media.length, kind)
  const warning = (
    <p>
      This cannot be undone, not even by a page's history. Anything still used by a page or draft is
      not deleted.
    </p>
  )
  if (!(await confirm(`Delete ${what}?`, 'Delete', warning))) return false
  const refused: Pick<Refusal, 'title' | 'problem'>[] = []
  let deleted = 0
  await withProgress('Deleting', media.length, async (progress) => {
    for (const { id, name } of media) {
      if (progress.isStopped) break
      await api('DELETE', `/media/${id}`).then(
        () => deleted++,
        (error) => refused.push({ title: name || id, problem: messageOf(error) }),
      )
      progress.report(deleted + refused.length)
    }
  })
  if (deleted > 0) notify(`Deleted ${plural(deleted, kind)}`)
  if (refused.length > 0) await ask('These were not deleted', () => <Refusals refused={refused} />)
  return deleted === media.length
}
