import type { Editor } from '@tiptap/core'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { keysOf } from '../ui/keys.ts'

/** Hears of a text's keys before the text does. A handler that gives false lets its key through. */
export function useKeys({ view }: Editor, handlers: Record<string, () => unknown>): void {
  const latest = useRef(handlers)
  latest.current = handlers
  useLayoutEffect(() => {
    const { dom } = view
    function onKeyDown(event: KeyboardEvent): void {
      const handle = !event.isComposing && latest.current[keysOf(event)]
      if (!handle || handle() === false) return
      event.preventDefault()
      event.stopImmediatePropagation()
    }
    dom.addEventListener('keydown', onKeyDown, true)
    return () => dom.removeEventListener('keydown', onKeyDown, true)
  }, [])
}
