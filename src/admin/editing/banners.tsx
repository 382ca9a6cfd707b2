/** What is to be known of a draft. They stand above the form and the preview, so that no layout hides them. */

import type { JSX } from 'preact'
import { api } from '../state/api.ts'
import { refreshPages } from '../state/pages.ts'
import { IconButton } from '../ui/icon.tsx'
import { showTime } from '../ui/time.ts'
import type { Editing } from './editing.ts'
import { loadOnDemand } from './load.ts'
import { OthersBanner } from './presence.tsx'

function ScheduleBanner({ editing }: { editing: Editing }): JSX.Element | null {
  const planned = editing.stored.value.draft?.schedule
  if (!planned) return null
  const isOutdated = planned.version !== editing.link.version.value
  const cancel = (): Promise<void> => api('DELETE', `${editing.path}/schedule`).then(refreshPages)
  return (
    <div class={planned.problem ? 'banner failed' : 'banner'}>
      <p>
        {planned.problem
          ? `Publishing on ${showTime(planned.at)} was cancelled. ${planned.problem}`
          : `It will be published on ${showTime(planned.at)}.`}
        {isOutdated && !planned.problem && ' Your later edits are not included.'}
      </p>
      {isOutdated && !planned.problem && (
        <button type="button" onClick={() => editing.publish({ at: planned.at })}>
          Include them
        </button>
      )}
      <button type="button" onClick={cancel}>
        Cancel the schedule
      </button>
    </div>
  )
}

function DiscardBanner({ editing }: { editing: Editing }): JSX.Element | null {
  const { discarded } = editing
  if (!discarded.value) return null
  const isOwn = discarded.value === 'here'
  return (
    <div class={isOwn ? 'banner' : 'banner failed'}>
      <p role="alert">
        {isOwn
          ? 'You discarded the draft.'
          : 'The draft was discarded elsewhere, with all that was saved in it.'}{' '}
        You can restore it from History.
      </p>
      <button type="button" onClick={async () => (await loadOnDemand()).showHistory(editing)}>
        Open History
      </button>
      <IconButton
        icon="close"
        label="Dismiss"
        onClick={() => {
          discarded.value = undefined
        }}
      />
    </div>
  )
}

export const Banners = ({ editing }: { editing: Editing }): JSX.Element => (
  <div class="others">
    <DiscardBanner editing={editing} />
    <ScheduleBanner editing={editing} />
    <OthersBanner editing={editing} />
  </div>
)
