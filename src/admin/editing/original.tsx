import { signal } from '@preact/signals'
import type { JSX } from 'preact'
import type { Content, PageWithDraft } from '../../core/protocol/pages.ts'
import type { PageInLanguage } from '../../core/protocol/translations.ts'
import { languageName } from '../../core/schema/languages.ts'
import { sameJson } from '../../core/utils/json.ts'
import { api } from '../state/api.ts'
import { notify } from '../state/notices.ts'
import { pagesChanged, patchPage, refreshPages } from '../state/pages.ts'
import { useLoad } from '../ui/load.tsx'
import type { Editing } from './editing.ts'
import { withSharedFrom } from './shared-values.ts'

/** Whether the original is shown in place of the preview. It stays on from one translation to the next. */
export const showsOriginal = signal(false)

export function OriginalBanner({
  editing,
  original,
  onShow,
}: {
  editing: Editing
  original: PageInLanguage
  onShow(): void
}): JSX.Element {
  const { id, status, outdatedSince } = editing.stored.value.page
  const name = languageName(original.language)
  const readOriginal = (): Promise<PageWithDraft> => api('GET', `/drafts/${original.id}`)
  const seen = useLoad(readOriginal, [original.id, pagesChanged.value]).value?.page
  // Visitors have the old text until the draft goes out.
  const mustPublish =
    status !== 'unpublished' && (editing.link.version.value !== null || editing.isUnsaved.value)

  async function catchUp(): Promise<void> {
    if (!seen || (mustPublish && !(await editing.publish()))) return
    const { page } = await readOriginal()
    const textOf = (content: Content): unknown => [
      content.title,
      withSharedFrom(content, page).fields,
    ]
    const hasChangedAgain = !sameJson(textOf(seen), textOf(page))
    await patchPage({ id }, { outdatedSince: hasChangedAgain ? seen.rev : null })
    await refreshPages()
    if (hasChangedAgain)
      notify('The original has changed once more since you opened this page.', true)
  }

  return (
    <div class={outdatedSince ? 'banner failed' : 'banner'}>
      <p>
        {outdatedSince
          ? `The ${name} original has changed since this was translated.`
          : `This is translated from ${name}.`}
      </p>
      <button type="button" onClick={onShow}>
        Show the original
      </button>
      {outdatedSince && (
        <button type="button" disabled={!seen} onClick={catchUp}>
          {mustPublish ? 'Publish and mark as up to date' : 'Mark as up to date'}
        </button>
      )}
    </div>
  )
}
