import type { JSX } from 'preact'
import type { RemovedSamples, Samples } from '../../core/protocol/seed.ts'
import { api } from '../state/api.ts'
import { notify } from '../state/notices.ts'
import { forgetBranch, refreshPages } from '../state/pages.ts'
import { ask, askForm } from '../ui/dialog.tsx'
import { Refusals } from '../ui/progress.tsx'
import { plural } from '../ui/screen.tsx'

export async function removeSamples(): Promise<RemovedSamples> {
  const total: RemovedSamples = {
    restored: 0,
    deleted: 0,
    media: 0,
    kept: [],
    notes: [],
    remaining: 1,
  }
  while (total.remaining > 0) {
    const step = await api<RemovedSamples>('DELETE', '/seed/samples')
    for (const count of ['restored', 'deleted', 'media'] as const) total[count] += step[count]
    total.kept.push(...step.kept)
    total.notes.push(...step.notes)
    total.remaining = step.remaining
  }
  return total
}

const files = (count: number): string =>
  `${count} ${count === 1 ? 'image or file' : 'images and files'}`

const SHOWN_TITLES = 40

const Titles = ({ pages }: { pages: Samples['deleted'] }): JSX.Element => (
  <p class="notes">
    {pages
      .slice(0, SHOWN_TITLES)
      .map(({ title, path }) => title || path)
      .join(' · ')}
    {pages.length > SHOWN_TITLES && ` and ${pages.length - SHOWN_TITLES} more`}
  </p>
)

const Summary = ({ deleted, restored, kept, media }: Samples): JSX.Element => (
  <>
    {deleted.length + restored.length + media === 0 ? (
      <p>Nothing is left to remove. This only hides the message about samples.</p>
    ) : (
      <ul class="entries rules">
        {deleted.length > 0 && (
          <li>
            <b>{plural(deleted.length, 'sample page')}</b> will be deleted for good
            <Titles pages={deleted} />
          </li>
        )}
        {restored.length > 0 && (
          <li>
            <b>{plural(restored.length, 'page')}</b> will stay, without the sample content
            <Titles pages={restored} />
          </li>
        )}
        {media > 0 && (
          <li>
            <b>{files(media)}</b> will leave the library
          </li>
        )}
      </ul>
    )}
    {kept.length > 0 && (
      <>
        <p>
          <b>{plural(kept.length, 'page')}</b> will not be touched, so that nothing of yours is
          lost:
        </p>
        <ul class="entries rules">
          {kept.map(({ id, title, path, reason, lostLinks }) => (
            <li key={id}>
              <b>{title}</b> <span class="notes">{path}</span>
              <p class="notes">{reason}</p>
              {lostLinks.length > 0 && (
                <>
                  <p>It loses its links to {plural(lostLinks.length, 'deleted page')}:</p>
                  <Titles pages={deleted.filter((page) => lostLinks.includes(page.id))} />
                </>
              )}
            </li>
          ))}
        </ul>
        <p class="notes">
          Any sample text and pictures in them stay too, until you change them. To keep another
          sample, cancel and edit it.
        </p>
      </>
    )}
    <p class="notes">
      The name, the logo and the image for sharing stay. Change those in Settings.
    </p>
  </>
)

export async function askToRemoveSamples(): Promise<void> {
  const samples = await api<Samples>('GET', '/seed/samples')
  const removed = await askForm(
    'Remove the samples?',
    'Remove',
    <Summary {...samples} />,
    removeSamples,
  )
  if (removed) for (const { path } of samples.deleted) forgetBranch(path)
  // Also where it was given up halfway.
  await refreshPages()
  if (!removed) return
  notify(`The samples are removed: ${plural(removed.deleted, 'page')}, ${files(removed.media)}.`)
  // Someone may have edited a page since the question was asked.
  const news = [
    ...removed.kept
      .filter(({ path }) => !samples.kept.some((known) => known.path === path))
      .map(({ path, reason }) => ({ title: `${path} stays`, problem: reason })),
    ...removed.notes.map(({ path, note }) => ({ title: path, problem: note })),
  ]
  if (news.length > 0) await ask('The samples are removed', () => <Refusals refused={news} />)
}
