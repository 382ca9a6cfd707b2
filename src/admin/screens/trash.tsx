import type { JSX } from 'preact'
import type { RestoredPage, Trashed } from '../../core/protocol/pages.ts'
import { confirmImpact, offerToRestrict } from '../impact/questions.tsx'
import { restrictAsOffered } from '../impact/requests.ts'
import { choosePage } from '../picker/picker.tsx'
import { ApiError, api } from '../state/api.ts'
import { notify } from '../state/notices.ts'
import { pagesChanged, refreshPages } from '../state/pages.ts'
import { describeRule } from '../state/site.ts'
import { confirm } from '../ui/dialog.tsx'
import { Loaded, useLoad } from '../ui/load.tsx'
import { plural, Screen } from '../ui/screen.tsx'
import { showTime } from '../ui/time.ts'

async function restore(entry: Trashed, parent?: number): Promise<void> {
  try {
    const url = `/trash/${entry.id}/restore`
    const { impact = [] } = await api<RestoredPage>('POST', url, { parent, dryRun: true })
    const answer = await confirmImpact(impact, {
      title: `Restore “${entry.title}”?`,
      action: 'Restore',
      offer: offerToRestrict(impact),
    })
    if (!answer) return
    const { path, access, concealed, unlinked } = await api<RestoredPage>('POST', url, { parent })
    if (answer.takesOffer) await restrictAsOffered(impact)
    const loss = unlinked
      ? `. No longer linked, since there is a newer translation: ${unlinked.join(', ')}`
      : ''
    const kept = access
      ? `, and kept restricted to ${describeRule(access)}${concealed ? ' and concealed' : ''}`
      : ''
    notify(`Restored to ${path}${kept}${loss}`, Boolean(loss))
    await refreshPages()
  } catch (error) {
    if (parent || !(error instanceof ApiError && error.status === 409)) throw error
    const other = await choosePage('Its parent is gone. Restore it below')
    if (other) await restore(entry, other.id)
  }
}

async function remove({ id, title, pages }: Trashed): Promise<void> {
  const warning = (
    <p>
      “{title}” ({plural(pages, 'page')}) will be deleted with its drafts and history. This cannot
      be undone.
    </p>
  )
  if (await confirm('Delete for good?', 'Delete', warning))
    await api('DELETE', `/trash/${id}`).then(refreshPages)
}

export function Trash(): JSX.Element {
  const found = useLoad(() => api<{ trash: Trashed[] }>('GET', '/trash'), [pagesChanged.value])
  return (
    <Screen title="Trash">
      <Loaded load={found}>
        {({ trash }) =>
          trash.length === 0 ? (
            <p class="empty card">The trash is empty.</p>
          ) : (
            <ul class="entries">
              {trash.map((entry) => (
                <li key={entry.id}>
                  <span>
                    {entry.title}{' '}
                    <small>
                      {entry.path} · {plural(entry.pages, 'page')} · {showTime(entry.trashed)} ·{' '}
                      {entry.author}
                    </small>
                  </span>
                  <button type="button" onClick={() => restore(entry)}>
                    Restore
                  </button>
                  <button type="button" onClick={() => remove(entry)}>
                    Delete…
                  </button>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </Screen>
  )
}
