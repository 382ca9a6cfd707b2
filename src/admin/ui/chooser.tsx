import type { JSX } from 'preact'
import { useEffect, useId, useState } from 'preact/hooks'
import { Icon } from './icon.tsx'

export interface Choice {
  title: string
  icon?: string
  detail?: string
  /** The heading above it. Those of one group follow each other. */
  group?: string
  choose(): unknown
}

interface Props {
  label: string
  query: string
  onQuery(text: string): void
  /** Undefined while those for the query are loading. */
  choices: readonly Choice[] | undefined
  tiles?: boolean
}

export const ChoiceButton = ({
  id,
  isActive,
  title,
  icon,
  detail,
  choose,
}: Choice & { id: string; isActive: boolean }): JSX.Element => (
  <button
    id={id}
    type="button"
    role="option"
    tabIndex={-1}
    aria-selected={isActive}
    onClick={choose}
  >
    <Icon name={icon} />
    <span>{title}</span>
    {detail && <small>{detail}</small>}
  </button>
)

/** A search box above a list, which the arrow keys and Enter work without leaving the box. */
export function Chooser({ label, query, onQuery, choices, tiles }: Props): JSX.Element {
  const id = useId()
  const [active, setActive] = useState(0)
  const count = choices?.length ?? 0
  useEffect(() => {
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' })
  }, [active])

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key]
    if (step === undefined || event.isComposing) return
    event.preventDefault()
    if (step === 0) choices?.[active]?.choose()
    else setActive((active + step + count) % count || 0)
  }

  const option = ([index, choice]: [number, Choice]): JSX.Element => (
    <ChoiceButton
      key={choice.title + choice.detail}
      id={`${id}-${index}`}
      isActive={index === active}
      {...choice}
    />
  )

  return (
    <div class="stack">
      <input
        type="text"
        role="combobox"
        placeholder={label}
        aria-label={label}
        aria-expanded={count > 0}
        aria-controls={id}
        aria-activedescendant={count > 0 ? `${id}-${active}` : undefined}
        value={query}
        onKeyDown={onKeyDown}
        onInput={(event) => {
          setActive(0)
          onQuery(event.currentTarget.value)
        }}
      />
      <div
        id={id}
        class={tiles ? 'choices tiles' : 'choices'}
        role="listbox"
        aria-label="Results"
        hidden={count === 0}
      >
        {Array.from(
          Map.groupBy(choices?.entries() ?? [], ([, { group }]) => group),
          ([group, entries]) =>
            group ? (
              // biome-ignore lint/a11y/useSemanticElements: a list box takes no fieldset
              <div key={group} role="group" aria-label={group}>
                {entries.map(option)}
              </div>
            ) : (
              entries.map(option)
            ),
        )}
      </div>
      {count === 0 && <p class="empty choices">{choices ? 'Nothing found.' : ''}</p>}
    </div>
  )
}
