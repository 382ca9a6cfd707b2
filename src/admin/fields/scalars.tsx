import type { InputHTMLAttributes, JSX } from 'preact'
import { useState } from 'preact/hooks'
import { parseTimestampIn } from '../../core/utils/zones.ts'
import { site } from '../state/site.ts'
import { fromLocal, timeZone, toLocal } from '../ui/time.ts'
import type { ControlProps } from './control.ts'
import { parseNumber, showNumber } from './parse-number.ts'

const numberOr = (setting: unknown): number | undefined =>
  typeof setting === 'number' ? setting : undefined

export function Line({ field, value, aria, writing, onChange }: ControlProps): JSX.Element {
  const { input = field.type === 'email' ? 'email' : 'text' } = field
  const type = input === 'code' ? 'text' : input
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
    class={field.input === 'code' || field.input === 'markdown' ? 'code' : ''}
    spellcheck={field.input !== 'code'}
    maxLength={numberOr(field.maxLength)}
    value={String(value ?? '')}
    onInput={({ currentTarget: { value } }) => onChange(() => value)}
  />
)

/** What is no number is kept as text, which publishing then refuses. */
function toStored(typed: string): unknown {
  const number = parseNumber(typed)
  return typed.trim() === '' ? null : Number.isNaN(number) ? typed : number
}

/** A text box, since a number input drops the signs that it does not expect. */
export function NumberInput({ field, value, aria, onChange }: ControlProps): JSX.Element {
  // What is typed stays as it is: "1.0" is on its way to "1.05", and an empty box is not yet the default.
  const [typed, setTyped] = useState<string | undefined>(undefined)
  const isTyped = typed !== undefined && (typed === '' || toStored(typed) === value)
  const shown = typeof value === 'number' ? showNumber(value) : String(value ?? '')
  const isWrong =
    typeof value === 'string' && value !== '' && !(isTyped && /^[+-]?[.,]?$/.test(value))
  return (
    <>
      <input
        {...aria}
        aria-invalid={aria['aria-invalid'] || isWrong}
        // A phone's keypad for numbers has no minus.
        inputMode={Number(field.min) >= 0 ? 'decimal' : 'text'}
        dir="ltr"
        value={isTyped ? typed : shown}
        onBlur={() => setTyped(undefined)}
        onInput={({ currentTarget: { value } }) => {
          setTyped(value)
          onChange(() => toStored(value))
        }}
      />
      {isWrong && !aria['aria-invalid'] && (
        <p class="error">This is not a number. Type one such as {showNumber(19.9)}.</p>
      )}
      {isTyped && typeof value === 'number' && /[.,]\d{3}$/.test(typed) && typed !== shown && (
        <p class="notes">Read as {shown}.</p>
      )}
    </>
  )
}

export const DateTime = ({ value, aria, onChange }: ControlProps): JSX.Element => (
  <input
    {...aria}
    type="datetime-local"
    title={timeZone()}
    max="9999-12-31T00:00"
    value={toLocal(parseTimestampIn(String(value), site.value.timeZone))}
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
