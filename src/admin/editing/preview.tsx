import { signal } from '@preact/signals'
import type { JSX } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import { escapeText } from '../../html/html.ts'
import { request } from '../state/api.ts'
import { pagesChanged } from '../state/pages.ts'
import { IconButton } from '../ui/icon.tsx'
import { useLoad } from '../ui/load.tsx'
import { versioned } from './draft-link.ts'
import type { Editing } from './editing.ts'
import { itemAround, outlineItem } from './preview-marks.ts'

const WIDTHS = { desktop: 1200, phone: 390 }
const RENDER_AFTER_MS = 250

const device = signal<keyof typeof WIDTHS>('desktop')

async function renderPage(editing: Editing): Promise<string> {
  const { text, headers } = await request(
    'POST',
    `${editing.path}/preview`,
    versioned(editing.content.peek()),
  )
  // A frame's `srcdoc` has no headers, so the policy goes before all that it holds.
  const policy = escapeText(headers.get('Content-Security-Policy') ?? '')
  return headers.get('Content-Type')?.startsWith('text/html')
    ? `<!DOCTYPE html><meta http-equiv="Content-Security-Policy" content="${policy}">${text}`
    : `<pre style="white-space:pre-wrap;padding:1em;font-size:20px">${escapeText(text.slice(0, 200_000).replace(/<!--fx.*?-->/g, ''))}</pre>`
}

/** Loads markup into a frame of its own, which replaces the last only when it is ready, so nothing flickers. */
function swapFrame(holder: HTMLElement, markup: string, onReady: (page: Document) => void): void {
  for (const late of holder.querySelectorAll('iframe[inert]')) late.remove()
  const old = holder.querySelector('iframe')
  const frame = Object.assign(holder.ownerDocument.createElement('iframe'), {
    title: 'The page',
    srcdoc: markup,
    inert: true,
  })
  frame.style.opacity = '0'
  frame.onload = () => {
    frame.contentWindow?.scrollTo({ top: old?.contentWindow?.scrollY, behavior: 'instant' })
    frame.inert = false
    frame.style.opacity = ''
    old?.remove()
    if (frame.contentDocument) onReady(frame.contentDocument)
  }
  holder.append(frame)
}

export function Preview({ editing }: { editing: Editing }): JSX.Element {
  const stage = useRef<HTMLDivElement>(null)
  const [holder, setHolder] = useState<HTMLElement | undefined>(undefined)
  const [page, setPage] = useState<Document | undefined>(undefined)
  const [room, setRoom] = useState(0)
  const markup = useLoad(
    () => renderPage(editing),
    [editing.content.value, pagesChanged.value],
    RENDER_AFTER_MS,
  )
  const selected = editing.selected.value

  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => setRoom(entry?.contentRect.width ?? 0))
    observer.observe(stage.current as Element)
    return () => observer.disconnect()
  }, [])

  useEffect(() => {
    if (holder && markup.value !== undefined) swapFrame(holder, markup.value, setPage)
  }, [holder, markup.value])

  useEffect(() => {
    page?.addEventListener('submit', (event) => event.preventDefault(), true)
    page?.addEventListener(
      'click',
      (event) => {
        const target = event.target as Element
        if (target.closest('a')) event.preventDefault()
        editing.selected.value = itemAround(target) ?? editing.selected.value
      },
      true,
    )
  }, [page])

  useEffect(() => (page && selected ? outlineItem(page, selected) : undefined), [page, selected])

  const width = WIDTHS[device.value]
  const scale = Math.min(room / width, 1) || 1
  return (
    <aside class="preview" aria-label="Preview">
      <div class="heading">
        <p class={markup.error ? 'error' : 'notes'}>
          {markup.error ??
            (markup.value?.includes('<!--fx ') ? 'Click a block to edit it.' : 'Preview')}
        </p>
        {(['desktop', 'phone'] as const).map((name) => (
          <IconButton
            key={name}
            icon={name}
            label={`Preview at ${name} width`}
            pressed={device.value === name}
            onClick={() => {
              device.value = name
            }}
          />
        ))}
      </div>
      <div ref={stage} class="stage">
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
