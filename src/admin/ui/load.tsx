import type { ComponentChildren, FunctionComponent, JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { messageOf } from '../../core/utils/errors.ts'
import { isSignedOut } from '../state/api.ts'

export interface Load<T> {
  /** The latest result. It stays while the next is on its way. */
  value?: T
  error?: string
  reload(): void
}

export function useLoad<T>(
  fetcher: () => Promise<T>,
  inputs: readonly unknown[],
  delay = 0,
): Load<T> {
  const [state, setState] = useState<Omit<Load<T>, 'reload'>>({})
  const [attempt, setAttempt] = useState(0)
  const awaitsSignIn = isSignedOut.value && state.error !== undefined
  useEffect(() => {
    let isLatest = true
    const timer = setTimeout(async () => {
      try {
        const value = await fetcher()
        if (isLatest) setState({ value })
      } catch (error) {
        if (isLatest) setState(({ value }) => ({ value, error: messageOf(error) }))
      }
    }, delay)
    return () => {
      isLatest = false
      clearTimeout(timer)
    }
  }, [...inputs, attempt, awaitsSignIn])
  return { ...state, reload: () => setAttempt((count) => count + 1) }
}

/** Loads again and again, for as long as it is shown. A hidden tab rests, and catches up when it is back. */
export function usePolling({ reload }: Load<unknown>, ms: number | false): void {
  useEffect(() => {
    if (!ms) return
    const poll = (): unknown => document.hidden || reload()
    const timer = setInterval(poll, ms)
    document.addEventListener('visibilitychange', poll)
    return () => {
      clearInterval(timer)
      document.removeEventListener('visibilitychange', poll)
    }
  }, [ms])
}

export function Loaded<T>({
  load,
  children,
}: {
  load: Load<T>
  children(value: T): ComponentChildren
}): JSX.Element {
  if (load.value !== undefined) return <>{children(load.value)}</>
  if (!load.error) return <p class="empty loading">Loading…</p>
  return (
    <p class="empty" role="alert">
      {load.error}{' '}
      <button type="button" onClick={load.reload}>
        Try again
      </button>
    </p>
  )
}

/** A component whose code is fetched when it is first shown. */
export function lazy<Props extends object>(
  load: () => Promise<FunctionComponent<Props>>,
  waitsIn = 'screen',
): FunctionComponent<Props> {
  return (props) => {
    const loaded = useLoad(async () => ({ Component: await load() }), [])
    if (loaded.value) return <loaded.value.Component {...props} />
    return (
      <div class={waitsIn}>
        <Loaded load={loaded}>{() => null}</Loaded>
      </div>
    )
  }
}
