import type { JSX } from 'preact'
import { useEffect } from 'preact/hooks'
import { limits } from '../../core/config/limits.ts'
import type { Presence } from '../../core/protocol/pages.ts'
import { api } from '../state/api.ts'
import { session } from '../state/session.ts'
import { useLoad, usePolling } from '../ui/load.tsx'
import type { Editing } from './editing.ts'

/** By the name that the server signs this user's changes with. */
export function isSomeoneElse(name: string | undefined): name is string {
  const { user } = session.value
  return Boolean(name) && name !== (user?.name || user?.email)
}

/** Tells the server that this tab has a page open, shows who else has, and fetches their changes. */
export function OthersBanner({ editing }: { editing: Editing }): JSX.Element | null {
  const path = editing.presencePath
  const found = useLoad(async () => {
    if (document.hidden) return []
    const { others, rev, version } = await api<Presence>('PUT', path)
    const { link, stored } = editing
    if (version !== link.version.value || (!version && rev !== stored.value.page.rev))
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

  const names = found.value?.filter(isSomeoneElse) ?? []
  if (!found.value?.length) return null
  return (
    <div class="banner" role="status">
      <p>
        {names.length === 0
          ? 'You have this page open in another tab too.'
          : `${new Intl.ListFormat('en').format(names)} ${names.length > 1 ? 'have' : 'has'} this page open too.`}{' '}
        Changes to different paragraphs are merged.
      </p>
    </div>
  )
}
