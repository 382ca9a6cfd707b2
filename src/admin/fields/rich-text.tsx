import type { JSX } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { useLoad } from '../ui/load.tsx'
import type { ControlProps } from './control.ts'

type Module = typeof import('../rich-text/editor.tsx')
let loaded: Module | undefined

/** The text editor is most of the editor's weight, so it comes after the first screen. */
export async function loadRichText(): Promise<Module> {
  loaded ??= await import('../rich-text/editor.tsx')
  return loaded
}

export function RichText(props: ControlProps): JSX.Element {
  const { value: module = loaded, error } = useLoad(loadRichText, [])
  const holder = useRef<HTMLDivElement>(null)
  // A new block's first control gets the focus, which may be before the text editor is there.
  const passFocus = (): void => {
    if (document.activeElement === holder.current) module?.focusText(holder.current as Element)
  }
  useLayoutEffect(passFocus, [module])
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only hands the focus on
    <div ref={holder} class="rich-area" tabIndex={-1} onFocus={passFocus}>
      {module ? <module.TextEditor {...props} /> : <p class="empty">{error ?? 'Loading…'}</p>}
    </div>
  )
}
