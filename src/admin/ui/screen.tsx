import type { ComponentChildren, JSX } from 'preact'
import { useEffect } from 'preact/hooks'

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Flexedge`
  }, [title])
}

export function Screen({
  title,
  tools,
  wide,
  children,
}: {
  wide?: boolean
  title: string
  tools?: ComponentChildren
  children: ComponentChildren
}): JSX.Element {
  useTitle(title)
  return (
    <main class={wide ? 'screen wide' : 'screen'}>
      <div class="heading">
        <h1>{title}</h1>
        {tools}
      </div>
      {children}
    </main>
  )
}

export const plural = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`
