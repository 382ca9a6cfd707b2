import { signal } from '@preact/signals'
import type { JSX } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { Icon } from './icon.tsx'

export interface Command {
  label: string
  icon: string
  /** Its shortcut, as it is shown. */
  keys?: string
  run(): unknown
}

/** Commands in groups. Those that are false do not apply. */
export type Commands = readonly (readonly (Command | false)[])[]

const opened = signal<{ anchor: Element; groups: Command[][] } | undefined>(undefined)

export function openMenu(anchor: EventTarget | null, commands: Commands): void {
  const groups = commands
    .map((group) => group.filter((command) => command !== false))
    .filter((group) => group.length > 0)
  opened.value = { anchor: anchor as Element, groups }
}

const MARGIN = 8

function place(menu: HTMLElement, anchor: Element): void {
  const { right, bottom } = anchor.getBoundingClientRect()
  menu.style.left = `${Math.max(right - menu.offsetWidth, MARGIN)}px`
  menu.style.top = `${Math.max(Math.min(bottom + 2, innerHeight - menu.offsetHeight - MARGIN), MARGIN)}px`
}

export function Menu(): JSX.Element {
  const element = useRef<HTMLDivElement>(null)
  const { anchor, groups = [] } = opened.value ?? {}

  useLayoutEffect(() => {
    const menu = element.current
    if (!menu || !anchor) return
    menu.togglePopover(true)
    place(menu, anchor)
    menu.querySelector('button')?.focus()
  }, [opened.value])

  function onKeyDown(event: KeyboardEvent): void {
    const buttons = [...(element.current?.querySelectorAll('button') ?? [])]
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (event.key === 'Tab') element.current?.hidePopover()
    if (!step) return
    event.preventDefault()
    buttons
      .at((buttons.indexOf(event.target as HTMLButtonElement) + step) % buttons.length)
      ?.focus()
  }

  return (
    <div ref={element} class="menu" role="menu" popover="auto" onKeyDown={onKeyDown}>
      {groups.map((group, index) => [
        index > 0 && <hr key="rule" />,
        group.map(({ label, icon, keys, run }) => (
          <button
            key={label}
            type="button"
            role="menuitem"
            tabIndex={-1}
            onClick={() => {
              element.current?.hidePopover()
              run()
            }}
          >
            <Icon name={icon} />
            {label}
            {keys && <kbd>{keys}</kbd>}
          </button>
        )),
      ])}
    </div>
  )
}
