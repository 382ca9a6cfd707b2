import type { InputHTMLAttributes, JSX } from 'preact'
import { useState } from 'preact/hooks'
import { parseMomentIn } from '../../utils/zones.ts'
import { site } from '../state/site.ts'
import { fromLocal, timeZone, toLocal } from '../ui/time.ts'
import type { ControlProps } from './control.ts'

const numberOr = (setting: unknown): number | undefined =>
  typeof setting === 'number' ? setting : undefined

export function Line({ field, value, aria, writing, onChange }: ControlProps): JSX.Element {
  const type = field.input ?? (field.type === 'email' ? 'email' : 'text')
  return (
    <input
      {...({ ...aria, ...writing, type } as InputHTMLAttributes)}
      maxLength={numberOr(field.maxLength)}
      value={String(value ?? '')}
      onInput={({ currentTarget: { value } }) => onChange(() => value)}
    />
  )
}

export const Lines = ({ field, value, aria, writing, onChange }: ControlProps): JSX.Element => (
  <textarea
    {...aria}
    {...writing}
    class={field.input === 'code' ? 'code' : ''}
    spellcheck={field.input !== 'code'}
    maxLength={numberOr(field.maxLength)}
    value={String(value ?? '')}
    onInput={({ currentTarget: { value } }) => onChange(() => value)}
  />
)

export function NumberInput({ field, value, aria, onChange }: ControlProps): JSX.Element {
  // What is typed stays as it is: "1.0" is on its way to "1.05", and an empty box is not yet the default.
  const [typed, setTyped] = useState<string | undefined>(undefined)
  const isTyped = typed !== undefined && (typed === '' || Number(typed) === value)
  return (
    <input
      {...aria}
      type="number"
      min={numberOr(field.min)}
      max={numberOr(field.max)}
      step={field.integer ? 1 : 'any'}
      value={isTyped ? typed : String(value ?? '')}
      onBlur={() => setTyped(undefined)}
      onInput={({ currentTarget: { value } }) => {
        setTyped(value)
        onChange(() => (value === '' ? null : Number(value)))
      }}
    />
  )
}

export const DateTime = ({ value, aria, onChange }: ControlProps): JSX.Element => (
  <input
    {...aria}
    type="datetime-local"
    title={timeZone()}
    max="9999-12-31T00:00"
    value={toLocal(parseMomentIn(String(value), site.value.timeZone))}
    onInput={({ currentTarget: { value } }) => onChange(() => fromLocal(value))}
  />
)

export const Day = ({ value, aria, onChange }: ControlProps): JSX.Element => (
  <input
    {...aria}
    type="date"
    max="9999-12-31"
    value={String(value ?? '').slice(0, 10)}
    onInput={({ currentTarget: { value } }) => onChange(() => value || null)}
  />
)

export const Checkbox = ({ value, aria, onChange }: ControlProps): JSX.Element => (
  <input
    {...aria}
    type="checkbox"
    class="switch"
    checked={value === true}
    onChange={({ currentTarget: { checked } }) => onChange(() => checked)}
  />
)
