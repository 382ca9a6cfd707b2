import type { JSX } from 'preact'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { listOf } from '../../core/utils/json.ts'
import { translate } from '../state/site.ts'
import type { ControlProps } from './control.ts'
import { Entries } from './entries.tsx'

/** A stored option that the code no longer has is shown too, so that it is not lost unseen. */
function titlesOf({ options = [] }: FieldDescription, value: unknown): Map<string, string> {
  const titles = new Map(options.map(({ key, title }) => [key, translate(title)]))
  for (const key of listOf<string>(value))
    if (!titles.has(key)) titles.set(key, `${key} (no longer offered)`)
  return titles
}

export const Select = ({ field, value, aria, onChange }: ControlProps): JSX.Element => (
  <select
    {...aria}
    value={String(value ?? '')}
    onChange={({ currentTarget: { value } }) => onChange(() => value || null)}
  >
    {field.default === undefined && <option value="">{String(field.none ?? 'None')}</option>}
    {Array.from(titlesOf(field, value), ([key, title]) => (
      <option key={key} value={key}>
        {title}
      </option>
    ))}
  </select>
)

export function Choices({ field, value, aria, onChange }: ControlProps): JSX.Element {
  const isSingle = field.input === 'radios'
  const toggle = (key: string, checked: boolean): void =>
    onChange((stored) =>
      isSingle
        ? key
        : [...listOf(stored).filter((each) => each !== key), ...(checked ? [key] : [])],
    )
  return (
    <fieldset class="options" {...aria}>
      {Array.from(titlesOf(field, value), ([key, title]) => {
        const shared = {
          name: aria.id,
          checked: listOf(value).includes(key),
          onChange: ({ target }: Event) => toggle(key, (target as HTMLInputElement).checked),
        }
        return (
          <label key={key}>
            <input {...shared} type={isSingle ? ('radio' as 'checkbox') : 'checkbox'} /> {title}
          </label>
        )
      })}
    </fieldset>
  )
}

export function Ordered({ field, value, aria, onChange }: ControlProps): JSX.Element {
  const chosen = listOf<string>(value)
  const titles = titlesOf(field, value)
  const nameOf = (key: string): string => titles.get(key) ?? key
  return (
    <>
      <Entries entries={chosen} nameOf={nameOf} onChange={onChange}>
        {(key) => <span>{nameOf(key)}</span>}
      </Entries>
      <select
        {...aria}
        value=""
        onChange={({ currentTarget: { value } }) =>
          onChange((stored) => [...listOf(stored), value])
        }
      >
        <option value="">Add…</option>
        {Array.from(
          titles,
          ([key, title]) =>
            !chosen.includes(key) && (
              <option key={key} value={key}>
                {title}
              </option>
            ),
        )}
      </select>
    </>
  )
}

/** Radio buttons, each of which draws the proportions in its key. */
export function Columns({ field, value, aria, onChange }: ControlProps): JSX.Element {
  const none: [string, string][] =
    field.default === undefined && !field.required ? [['', 'As wide as their content']] : []
  return (
    <fieldset class="columns" {...aria}>
      {[...titlesOf(field, value), ...none].map(([key, title]) => (
        <label key={key} title={title}>
          <input
            type="radio"
            name={aria.id}
            aria-label={title}
            checked={key === (value ?? '')}
            onChange={() => onChange(() => key || null)}
          />
          {key
            ? key
                .split(':')
                .map((share, index) => (
                  <i key={index} style={{ '--share': String(Number(share) || 1) }} />
                ))
            : 'Auto'}
        </label>
      ))}
    </fieldset>
  )
}
