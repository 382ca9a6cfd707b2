import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { isAcceptedFile } from '../../core/media/file-types.ts'
import type { Medium } from '../../core/protocol/pages.ts'
import { api } from '../state/api.ts'
import { ask } from '../ui/dialog.tsx'
import { Loaded, useLoad } from '../ui/load.tsx'
import { plural } from '../ui/screen.tsx'
import { deleteSeveral } from './delete.tsx'
import { DropZone } from './drop-zone.tsx'
import type { Kind } from './kinds.ts'

const thumbnails = new Map<string, string>()

/** A small version where the library has named one, and else the original. */
export const thumbnailOf = (id: string): string => thumbnails.get(id) ?? `/media/${id}`

async function loadMedia(
  kind: Kind,
  q: string,
  unused: boolean,
  steps: number,
): Promise<{ media: Medium[]; more: boolean }> {
  const media: Medium[] = []
  let start: number | null = 0
  for (let step = 0; step < steps && start !== null; step++) {
    const query: URLSearchParams = new URLSearchParams({
      kind,
      q,
      unused: String(unused),
      start: String(start),
    })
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
  isManaged,
  onPick,
}: {
  /** With a filter for the unused, and a way to delete several. */
  isManaged?: boolean
  kind: Kind
  accept?: readonly string[]

  onPick(medium: Medium): unknown
}): JSX.Element {
  const [query, setQuery] = useState('')
  const [steps, setSteps] = useState(1)
  const [unused, setUnused] = useState(false)
  const [marked, setMarked] = useState<ReadonlySet<string>>(new Set())
  const found = useLoad(
    () => loadMedia(kind, query, unused, steps),
    [kind, query, unused, steps],
    query ? 200 : 0,
  )
  const listed = found.value?.media ?? []
  const selected = listed.filter(({ id }) => marked.has(id))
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
      {isManaged && (
        <div class="bulk">
          <div class="options">
            <label>
              <input type="checkbox" checked={unused} onChange={() => setUnused(!unused)} /> Only
              unused ones
            </label>
          </div>
          {listed.length > 0 && (
            <button
              type="button"
              class="link"
              onClick={() =>
                setMarked(
                  new Set(selected.length < listed.length ? listed.map(({ id }) => id) : []),
                )
              }
            >
              {selected.length < listed.length ? `Select all ${listed.length}` : 'Select none'}
            </button>
          )}
          <div class="actions">
            <button
              type="button"
              disabled={selected.length === 0}
              onClick={() => deleteSeveral(kind, selected).finally(found.reload)}
            >
              {selected.length > 0 ? `Delete ${plural(selected.length, kind)}…` : 'Delete…'}
            </button>
          </div>
        </div>
      )}
      <Loaded load={found}>
        {({ media, more }) => (
          <div class="library">
            {media
              .filter(({ id }) => isAcceptedFile(id, accept))
              .map((medium) => (
                <div key={medium.id}>
                  <button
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
                  {isManaged && (
                    <input
                      type="checkbox"
                      aria-label={`Select ${medium.name || medium.id}`}
                      checked={marked.has(medium.id)}
                      onChange={() => setMarked(marked.symmetricDifference(new Set([medium.id])))}
                    />
                  )}
                </div>
              ))}
            {media.length === 0 && (
              <p class="empty">
                No {unused && 'unused '}
                {kind}s.
              </p>
            )}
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
