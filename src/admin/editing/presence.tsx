import type { JSX } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import { limits } from '../../core/config/limits.ts'
import type { Presence } from '../../core/protocol/pages.ts'
import { api } from '../state/api.ts'
import { session } from '../state/session.ts'
import { useLoad, usePolling } from '../ui/load.tsx'
import type { Editing } from './editing.ts'

/** Each announcement writes a row, so a tab that nobody has touched for this long makes none. */
const IDLE_MS = 5 * 60_000

/** By the name that the server signs this user's changes with. */
export function isSomeoneElse(name: string | undefined): name is string {
  const { user } = session.value
  return Boolean(name) && name !== (user?.name || user?.email)
}

/** Tells the server that this tab has a page open, shows who else has, and fetches their changes. */
export function OthersBanner({ editing }: { editing: Editing }): JSX.Element | null {
  const path = editing.presencePath
  const activeAt = useRef(Date.now())
  const isIdle = (): boolean => Date.now() - activeAt.current > IDLE_MS
  const found = useLoad(async () => {
    if (document.hidden || isIdle()) return []
    const { others, rev, version } = await api<Presence>('PUT', path)
    const { link, stored } = editing
    if (version !== link.version.value || (!version && rev !== stored.value.page.rev))
      await editing.catchUp()
    return others
  }, [])
  usePolling(found, limits.presenceSeconds * 1000)
  function wake(): void {
    if (isIdle()) found.reload()
    activeAt.current = Date.now()
  }
  // Typing in the preview's frame sends no event here, but it saves the draft.
  useEffect(wake, [editing.link.version.value])
  useEffect(() => {
    const listening = new AbortController()
    const leave = (): void =>
      void api('DELETE', path, undefined, { keepalive: true }).catch(() => {})
    addEventListener('pagehide', leave, listening)
    for (const type of ['pointermove', 'pointerdown', 'keydown', 'wheel', 'visibilitychange'])
      addEventListener(type, wake, { capture: true, passive: true, signal: listening.signal })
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
