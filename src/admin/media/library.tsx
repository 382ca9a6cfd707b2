import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { isAcceptedFile } from '../../media/file-types.ts'
import type { Medium } from '../../protocol/pages.ts'
import { api } from '../state/api.ts'
import { ask } from '../ui/dialog.tsx'
import { Loaded, useLoad } from '../ui/load.tsx'
import { DropZone } from './drop-zone.tsx'
import type { Kind } from './kinds.ts'

const thumbnails = new Map<string, string>()

/** A small version where the library has named one, and else the original. */
export const thumbnailOf = (id: string): string => thumbnails.get(id) ?? `/media/${id}`

async function loadMedia(
  kind: Kind,
  q: string,
  steps: number,
): Promise<{ media: Medium[]; more: boolean }> {
  const media: Medium[] = []
  let start: number | null = 0
  for (let step = 0; step < steps && start !== null; step++) {
    const query: URLSearchParams = new URLSearchParams({ kind, q, start: String(start) })
    const found = await api<{ media: Medium[]; next: number | null }>('GET', `/media?${query}`)
    media.push(...found.media)
    start = found.next
  }
  for (const { id, thumbnail } of media) thumbnails.set(id, thumbnail)
  return { media, more: start !== null }
}

export function Library({
  kind,
  accept,
  onPick,
}: {
  kind: Kind
  accept?: readonly string[]

  onPick(medium: Medium): unknown
}): JSX.Element {
  const [query, setQuery] = useState('')
  const [steps, setSteps] = useState(1)
  const found = useLoad(() => loadMedia(kind, query, steps), [kind, query, steps], query ? 200 : 0)
  return (
    <div class="stack">
      <input
        type="search"
        aria-label={`Search ${kind}s`}
        placeholder={kind === 'image' ? 'Search by name or alt text' : 'Search by name'}
        value={query}
        onInput={(event) => setQuery(event.currentTarget.value)}
      />
      <DropZone kind={kind} multiple onUploaded={found.reload} />
      <Loaded load={found}>
        {({ media, more }) => (
          <div class="library">
            {media
              .filter(({ id }) => isAcceptedFile(id, accept))
              .map((medium) => (
                <button
                  key={medium.id}
                  type="button"
                  onClick={() => Promise.resolve(onPick(medium)).then(found.reload)}
                >
                  {medium.thumbnail ? (
                    <img src={medium.thumbnail} alt="" loading="lazy" />
                  ) : (
                    <b>{medium.id.split('.')[1]}</b>
                  )}
                  <span>{medium.name || medium.alt || 'Unnamed'}</span>
                </button>
              ))}
            {media.length === 0 && <p class="empty">No {kind}s.</p>}
            {more && (
              <button type="button" onClick={() => setSteps(steps + 1)}>
                Show more
              </button>
            )}
          </div>
        )}
      </Loaded>
    </div>
  )
}

export const chooseMedium = (kind: Kind, accept?: readonly string[]): Promise<Medium | undefined> =>
  ask<Medium>(
    kind === 'image' ? 'Choose an image' : 'Choose a file',
    (answer) => <Library kind={kind} accept={accept} onPick={answer} />,
    true,
  )
