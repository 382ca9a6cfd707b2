import type { JSX } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { announcement, notice } from '../state/notices.ts'

export function Notices(): JSX.Element {
  const element = useRef<HTMLParagraphElement>(null)
  const shown = notice.value
  // As a popover it shows above any open dialog.
  useLayoutEffect(() => {
    element.current?.togglePopover(false)
    element.current?.togglePopover(shown !== undefined)
  }, [shown])
  return (
    <>
      <p
        ref={element}
        popover="manual"
        role="status"
        class={shown?.isError ? 'notice failed' : 'notice'}
      >
        {shown?.text}
      </p>
      <p class="unseen" aria-live="polite">
        {announcement}
      </p>
    </>
  )
}
