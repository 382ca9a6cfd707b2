import type { JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { limits } from '../../config/limits.ts'
import type { Presence } from '../../protocol/pages.ts'
import { api } from '../state/api.ts'
import { session } from '../state/session.ts'
import { useLoad, usePolling } from '../ui/load.tsx'
import type { Editing } from './editing.ts'
import { newId } from './outline.ts'

/** Tells the server that this tab has a page open, shows who else has, and fetches their changes. */
export function OthersBanner({ editing }: { editing: Editing }): JSX.Element | null {
  const [path] = useState(() => `${editing.path}/presence?tab=${newId()}`)
  const found = useLoad(async () => {
    if (document.hidden) return []
    const { others, rev, version } = await api<Presence>('PUT', path)
    const { link, work } = editing
    if (version !== link.version.value || (!version && rev !== work.value.page.rev))
      await editing.catchUp()
    return others
  }, [])
  usePolling(found, limits.presenceSeconds * 1000)
  useEffect(() => {
    const listening = new AbortController()
    const leave = (): void =>
      void api('DELETE', path, undefined, { keepalive: true }).catch(() => {})
    addEventListener('pagehide', leave, listening)
    document.addEventListener('visibilitychange', found.reload, listening)
    return () => {
      listening.abort()
      leave()
    }
  }, [])

  const { user } = session.value
  const names = found.value?.filter((name) => name !== (user?.name || user?.email)) ?? []
  if (!found.value?.length) return null
  return (
    <div class="banner others" role="status">
      <p>
        {names.length === 0
          ? 'You have this page open in another tab too.'
          : `${new Intl.ListFormat('en').format(names)} ${names.length > 1 ? 'have' : 'has'} this page open too.`}{' '}
        Changes to different paragraphs are merged.
      </p>
    </div>
  )
}
