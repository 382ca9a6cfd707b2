import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { Content, DraftState, PastContent, Revision } from '../../core/protocol/pages.ts'
import { sameJson } from '../../core/utils/json.ts'
import { api } from '../state/api.ts'
import { versionsOf } from '../state/languages.ts'
import { notify } from '../state/notices.ts'
import { ask } from '../ui/dialog.tsx'
import { Loaded, useLoad } from '../ui/load.tsx'
import { showTime } from '../ui/time.ts'
import { Differences } from './differences.tsx'
import type { Editing } from './editing.ts'
import { withSharedFrom } from './shared-values.ts'

/** A revision or an earlier draft. */
interface Entry {
  path: string
  name: string
  saved: string
  author: string
  note: string
  precedesLoss?: boolean
}

/** The newest first. */
async function loadEntries(editing: Editing): Promise<Entry[]> {
  const { id } = editing.stored.value.page
  await editing.save()
  const [{ revisions }, { states }] = await Promise.all([
    api<{ revisions: Revision[] }>('GET', `/revisions/${id}`),
    api<{ states: DraftState[] }>('GET', `${editing.path}/history`),
  ])
  return [
    ...revisions.map(({ rev, status, ...signed }) => ({
      ...signed,
      path: `/revisions/${id}/${rev}`,
      name: `Revision ${rev}`,
      note: status === 'published' ? '' : ` (${status})`,
    })),
    ...states.map(({ state, precedesLoss, ...signed }) => ({
      ...signed,
      path: `${editing.path}/history/${state}`,
      name: 'Draft',
      precedesLoss,
      note: precedesLoss ? ', before a larger change' : '',
    })),
  ].sort((a, b) => Date.parse(b.saved) - Date.parse(a.saved))
}

interface Props {
  editing: Editing
  entries: readonly Entry[]
  restore(content: Content): void
}

function Revisions({ editing, entries, restore }: Props): JSX.Element {
  const { id } = editing.stored.value.page
  // At first a draft that was just discarded, or the latest that may differ from what is being edited.
  const [chosen, setChosen] = useState(
    entries.find(({ precedesLoss }) => precedesLoss && editing.discarded.value) ??
      entries[editing.link.version.value ? 0 : 1] ??
      (entries[0] as Entry),
  )
  const shown = useLoad(async () => {
    const { deletedImages = [], ...content } = await api<PastContent>('GET', chosen.path)
    // An old price is not for all languages to get back.
    const isLinked = (await versionsOf(id)).length > 1
    return {
      name: chosen.name === 'Draft' ? 'this draft' : chosen.name.toLowerCase(),
      content: isLinked ? withSharedFrom(content, editing.content.peek()) : content,
      lost: deletedImages.length,
    }
  }, [chosen])
  return (
    <div class="revisions">
      <div class="choices">
        {entries.map((each) => (
          <button
            key={each.path}
            type="button"
            aria-pressed={each === chosen}
            onClick={() => setChosen(each)}
          >
            <span>{each.name + each.note}</span>
            <small>
              {showTime(each.saved, 'medium')}
              {each.author && ` · ${each.author}`}
            </small>
          </button>
        ))}
      </div>
      <Loaded load={shown}>
        {({ content, name, lost }) => (
          <div class="stack">
            <p class="notes">What restoring {name} would change:</p>
            {lost > 0 && (
              <p class="error">
                It showed {lost === 1 ? 'an image that was' : `${lost} images that were`} deleted
                since. Deleted images are not restored.
              </p>
            )}
            <Differences before={editing.content.value} after={content} />
            <div class="actions">
              <button
                type="button"
                class="primary"
                disabled={sameJson(content, editing.content.value)}
                onClick={() => restore(content)}
              >
                Restore {name}
              </button>
            </div>
          </div>
        )}
      </Loaded>
    </div>
  )
}

export async function showHistory(editing: Editing): Promise<void> {
  const entries = await loadEntries(editing)
  if (entries.length === 0) return notify('This page has no history yet.')
  const content = await ask<Content>(
    'History',
    (answer) => <Revisions editing={editing} entries={entries} restore={answer} />,
    true,
  )
  if (!content) return
  editing.change(content)
  editing.discarded.value = undefined
  notify('Restored as a draft. Publish it to bring it back on the site.')
}
