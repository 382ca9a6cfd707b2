import { signal } from '@preact/signals'
import type { JSX } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import type { PageSummary } from '../../core/protocol/pages.ts'
import { keyOf, parentKey } from '../../core/url/path.ts'
import { languageOf, languages } from '../state/languages.ts'
import { branches, collapse, expand, isRegion, showMore } from '../state/pages.ts'
import { go, hrefOf, route } from '../state/route.ts'
import { describeRule, templateNamed } from '../state/site.ts'
import { Icon, IconButton } from '../ui/icon.tsx'
import { keysOf } from '../ui/keys.ts'
import { openMenu } from '../ui/menu.tsx'
import { moveBelow, pageCommands, placeBeside } from './commands.tsx'

type Side = 'before' | 'inside' | 'after'

/** The one row that Tab stops at. */
const current = signal('/')
let dragged: PageSummary | undefined

/** Moves the focus among the rows. Returns whether the key was one for that. */
function navigate(event: KeyboardEvent): boolean {
  const row = event.currentTarget as Element
  const { firstElementChild: first, lastElementChild: last } = row.parentElement as Element
  const other = {
    '↑': row.previousElementSibling,
    '↓': row.nextElementSibling,
    Home: first,
    End: last,
  }[keysOf(event)]
  ;(other as HTMLElement | null)?.focus()
  return other !== undefined
}

export function Marks({ page }: { page: PageSummary }): JSX.Element {
  const [icon, label] = page.status === 'hidden' ? ['eye-slash', 'Hidden'] : ['lock', 'Unpublished']
  const grants = page.access.length > 0 ? page.access : (templateNamed(page.template)?.access ?? [])
  const restriction = `Only for ${describeRule(grants)}${page.concealed ? ', hidden from others' : ''}`
  const draft = page.problem
    ? 'Could not be published'
    : page.scheduled
      ? 'Scheduled'
      : 'Has a draft'
  return (
    <>
      {page.status !== 'published' && !isRegion(page) && (
        <span class="mark" role="img" title={label} aria-label={label}>
          <Icon name={icon} />
        </span>
      )}
      {grants.length > 0 && (
        <span class="mark" role="img" title={restriction} aria-label={restriction}>
          <Icon name="users" />
        </span>
      )}
      {page.drafted && (
        <span
          class={page.problem ? 'dot failed' : 'dot'}
          role="img"
          title={draft}
          aria-label={draft}
        />
      )}
    </>
  )
}

function Row({
  page,
  level,
  isCurrent,
}: {
  page: PageSummary
  level: number
  isCurrent: boolean
}): JSX.Element {
  const [side, setSide] = useState<Side | undefined>(undefined)
  const key = keyOf(page.path)
  const isExpanded = branches.value.has(key)
  const isSelected = route.value.join() === `pages,${page.id}`
  const element = useRef<HTMLDivElement>(null)
  useEffect(
    () => void (isSelected && element.current?.scrollIntoView({ block: 'nearest' })),
    [isSelected],
  )
  const toggle = (): unknown => (isExpanded ? collapse(key) : expand(key))

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== event.currentTarget) return
    const row = event.currentTarget as HTMLElement
    const keys: Record<string, () => unknown> = {
      Enter: () => go(hrefOf(page)),
      '→': () => page.children > 0 && expand(key),
      '←': () =>
        isExpanded
          ? collapse(key)
          : row.parentElement
              ?.querySelector<HTMLElement>(`[data-key="${CSS.escape(parentKey(key) ?? key)}"]`)
              ?.focus(),
    }
    const pressed = keysOf(event)
    const command = pageCommands(page)
      .flat()
      .find((each) => each && each.keys === pressed)
    const run =
      keys[pressed] ??
      (command ? () => Promise.resolve(command.run()).then(() => row.focus()) : undefined)
    if (navigate(event) || run) event.preventDefault()
    run?.()
  }

  function onDragOver(event: DragEvent): void {
    if (!dragged || key.startsWith(keyOf(dragged.path))) return
    event.preventDefault()
    const { top, height } = (event.currentTarget as Element).getBoundingClientRect()
    const share = (event.clientY - top) / height
    setSide(
      level === 1 || Math.abs(share - 0.5) < 0.25 ? 'inside' : share < 0.5 ? 'before' : 'after',
    )
  }

  function onDrop(): unknown {
    setSide(undefined)
    if (!dragged || !side) return undefined
    if (side !== 'inside') return placeBeside(dragged, side, page)
    return parentKey(keyOf(dragged.path)) === key || moveBelow(dragged, page)
  }

  return (
    <div
      ref={element}
      role="treeitem"
      class="entry"
      style={{ '--level': String(Math.max(level - 2, 0)) }}
      data-key={key}
      data-drop={side}
      aria-label={page.title || page.path}
      aria-level={level}
      aria-expanded={page.children > 0 ? isExpanded : undefined}
      aria-selected={isSelected}
      tabIndex={isCurrent ? 0 : -1}
      draggable={level > 1}
      onClick={({ target }) => (target as Element).closest('button') || go(hrefOf(page))}
      onKeyDown={onKeyDown}
      onFocus={() => {
        current.value = key
      }}
      onDragStart={() => {
        dragged = page
      }}
      onDragEnd={() => {
        dragged = undefined
      }}
      onDragOver={onDragOver}
      onDragLeave={() => setSide(undefined)}
      onDrop={onDrop}
    >
      <span class="fold">
        {level === 1 && <Icon name="home" />}
        {level > 1 && page.children > 0 && (
          <IconButton
            icon={isExpanded ? 'chevron-down' : 'chevron-right'}
            label={isExpanded ? 'Collapse' : 'Expand'}
            tabIndex={-1}
            onClick={toggle}
          />
        )}
      </span>
      <span class="title">{page.title || page.path}</span>
      {languages.value.areSeveral && languages.value.isHome(key) && (
        <small class="language" data-code={languageOf(page).code} />
      )}
      <Marks page={page} />
      <IconButton
        icon="more"
        label="Actions"
        tabIndex={isCurrent ? 0 : -1}
        onClick={(event) => openMenu(event.currentTarget, pageCommands(page))}
      />
    </div>
  )
}

const More = ({ parent, level }: { parent: string; level: number }): JSX.Element => (
  <div
    role="treeitem"
    class="entry more"
    style={{ '--level': String(level - 2) }}
    aria-level={level}
    aria-selected={false}
    tabIndex={-1}
    onClick={() => showMore(parent)}
    onKeyDown={(event) =>
      navigate(event) ? event.preventDefault() : event.key === 'Enter' && showMore(parent)
    }
  >
    <span class="fold" /> Show more
  </div>
)

type Entry = { level: number } & ({ page: PageSummary } | { parent: string })

function entriesBelow(parent: string, level: number): Entry[] {
  const { pages = [], more = false } = branches.value.get(parent) ?? {}
  const entries = pages
    .filter((page) => !isRegion(page))
    .flatMap((page) => [{ page, level }, ...entriesBelow(keyOf(page.path), level + 1)])
  return more ? [...entries, { parent, level }] : entries
}

export function Tree(): JSX.Element | null {
  const entries = entriesBelow('', 1)
  const keys = entries.map((entry) => ('page' in entry ? keyOf(entry.page.path) : undefined))
  const stop = Math.max(keys.indexOf(current.value), 0)
  if (entries.length === 0) return null
  return (
    <div role="tree" aria-label="Pages">
      {entries.map((entry, index) =>
        'page' in entry ? (
          <Row key={entry.page.id} {...entry} isCurrent={index === stop} />
        ) : (
          <More key={entry.parent} {...entry} />
        ),
      )}
    </div>
  )
}
