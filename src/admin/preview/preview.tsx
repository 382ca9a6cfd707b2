import { signal } from '@preact/signals'
import type { JSX } from 'preact'
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { Editing } from '../editing/editing.ts'
import { layout } from '../editing/layout.ts'
import { TextTools } from '../rich-text/tools.tsx'
import { languageOf } from '../state/languages.ts'
import { IconButton } from '../ui/icon.tsx'
import { BlockBar } from './block-bar.tsx'
import { Stage } from './stage.ts'

/** The least width of the page for each view. Where there is less room, it is scaled down. */
const WIDTHS = { fit: 680, desktop: 1200, phone: 390 }
type View = keyof typeof WIDTHS

const VIEWS: [View, icon: string, label: string][] = [
  ['fit', 'laptop', 'Preview at its real size'],
  ['desktop', 'desktop', 'Preview at desktop width'],
  ['phone', 'phone', 'Preview at phone width'],
]

const view = signal<View>('fit')

export function Preview({ editing }: { editing: Editing }): JSX.Element {
  const box = useRef<HTMLDivElement>(null)
  const [holder, setHolder] = useState<HTMLElement | undefined>(undefined)
  const [stage, setStage] = useState<Stage | undefined>(undefined)
  const [room, setRoom] = useState(0)

  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => setRoom(entry?.contentRect.width ?? 0))
    observer.observe(box.current as Element)
    return () => observer.disconnect()
  }, [])
  useLayoutEffect(() => {
    const created =
      holder && new Stage(editing, holder, languageOf(editing.stored.peek().page).code)
    setStage(created)
    return () => created?.end()
  }, [holder])

  // On a phone, scaled text would be too small to type in.
  const least = view.value === 'fit' && room < 500 ? 0 : WIDTHS[view.value]
  const width = view.value === 'phone' ? least : Math.max(least, room)
  const scale = Math.min(room / width, 1) || 1
  const text = stage?.text.value
  const isWide = layout.value === 'preview'
  const enter = (): void => {
    editing.surface = 'preview'
  }
  const arrange = (wanted: typeof layout.value) => (): void => {
    layout.value = wanted
  }
  return (
    <aside class="preview" aria-label="Preview" onFocusIn={enter} onPointerDown={enter}>
      <div class="heading">
        <BlockBar editing={editing} stage={stage} />
        <span class="views">
          {VIEWS.map(([name, icon, label]) => (
            <IconButton
              key={name}
              icon={icon}
              label={label}
              pressed={view.value === name}
              onClick={() => {
                view.value = name
              }}
            />
          ))}
        </span>
        <span class="arrangement">
          <IconButton
            icon={isWide ? 'shrink' : 'expand'}
            label="Widen the preview"
            pressed={isWide}
            onClick={arrange(isWide ? 'both' : 'preview')}
          />
          <IconButton icon="close" label="Hide the preview" onClick={arrange('form')} />
        </span>
      </div>
      <p class="error">{stage?.error.value}</p>
      {text?.session.isRich && <TextTools key={text} session={text.session} />}
      <div ref={box} class="stage">
        <iframe
          title="Preview"
          src="/admin/preview/"
          style={{
            width: `${width}px`,
            height: `${100 / scale}%`,
            transform: `scale(${scale})`,
            left: `${Math.max((room - width) / 2, 0)}px`,
          }}
          onLoad={(event) => setHolder(event.currentTarget.contentDocument?.body)}
        />
      </div>
    </aside>
  )
}
