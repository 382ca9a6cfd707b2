import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { Content, PastContent, Revision } from '../../protocol/pages.ts'
import { sameJson } from '../../utils/json.ts'
import { withSharedFrom } from '../fields/shared-values.ts'
import { api } from '../state/api.ts'
import { versionsOf } from '../state/languages.ts'
import { tell } from '../state/notices.ts'
import { ask } from '../ui/dialog.tsx'
import { Loaded, useLoad } from '../ui/load.tsx'
import { showTime } from '../ui/time.ts'
import { Differences } from './differences.tsx'
import type { Editing } from './editing.ts'

function Revisions({
  editing,
  restore,
}: {
  editing: Editing
  restore(content: Content): void
}): JSX.Element {
  const { id, rev } = editing.work.value.page
  const [picked, setChosen] = useState<number | undefined>(undefined)
  const list = useLoad(() => api<{ revisions: Revision[] }>('GET', `/revisions/${id}`), [])
  // At first the latest that may differ from what is being edited.
  const chosen = picked ?? list.value?.revisions[editing.link.version.value ? 0 : 1]?.rev ?? rev
  const shown = useLoad(async () => {
    const { deletedImages = [], ...content } = await api<PastContent>(
      'GET',
      `/revisions/${id}/${chosen}`,
    )
    // An old price is not for all languages to get back.
    const isLinked = (await versionsOf(id)).length > 1
    return {
      chosen,
      content: isLinked ? withSharedFrom(content, editing.content.peek()) : content,
      lost: deletedImages.length,
    }
  }, [chosen])
  return (
    <div class="revisions">
      <div class="choices">
        {list.value?.revisions.map((each) => (
          <button
            key={each.rev}
            type="button"
            aria-pressed={each.rev === chosen}
            onClick={() => setChosen(each.rev)}
          >
            <span>
              Revision {each.rev}
              {each.status !== 'published' && ` (${each.status})`}
            </span>
            <small>
              {showTime(each.saved)}
              {each.author && ` · ${each.author}`}
            </small>
          </button>
        ))}
      </div>
      <Loaded load={shown}>
        {({ content, chosen, lost }) => (
          <div class="stack">
            <p class="notes">What restoring revision {chosen} would change:</p>
            {lost > 0 && (
              <p class="error">
                It showed {lost === 1 ? 'an image that was' : `${lost} images that were`} deleted
                since, and comes back without.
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
                Restore revision {chosen}
              </button>
            </div>
          </div>
        )}
      </Loaded>
    </div>
  )
}

export async function showHistory(editing: Editing): Promise<void> {
  const content = await ask<Content>(
    'History',
    (answer) => <Revisions editing={editing} restore={answer} />,
    true,
  )
  if (!content) return
  editing.change(content)
  tell('Restored as a draft. Publish it to bring it back on the site.')
}
