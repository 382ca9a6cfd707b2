import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { parseColor } from '../../core/utils/color.ts'
import { labelOf } from '../state/site.ts'
import type { ControlProps } from './control.ts'

/** What is no colour is kept as text, which publishing then refuses. */
const toStored = (typed: string): string | null => parseColor(typed) || typed.trim() || null

/** A colour well cannot be empty, so the text box beside it is the one that the label names. */
export function Color({ field, value, aria, onChange }: ControlProps): JSX.Element {
  // What is typed stays as it is: "#1e8" is on its way to "#1e87f0", and an empty box is not yet the default.
  const [typed, setTyped] = useState<string | undefined>(undefined)
  const isTyped = typed !== undefined && (!typed.trim() || toStored(typed) === value)
  const color = parseColor(value)
  const isWrong = Boolean(value) && !color && !isTyped
  return (
    <>
      <div class="color">
        <input
          type="color"
          aria-label={`${labelOf(field)}: pick a colour`}
          data-empty={!color}
          // Not black or white, since picking the colour that it has already is no input.
          value={color || '#808080'}
          onInput={({ currentTarget: { value } }) => onChange(() => value)}
        />
        <input
          {...aria}
          aria-invalid={aria['aria-invalid'] || isWrong}
          type="text"
          dir="ltr"
          spellcheck={false}
          autocapitalize="off"
          placeholder={parseColor(field.default) || 'None'}
          value={isTyped ? typed : color || String(value ?? '')}
          onBlur={() => setTyped(undefined)}
          onInput={({ currentTarget: { value } }) => {
            setTyped(value)
            onChange(() => toStored(value))
          }}
        />
      </div>
      {isWrong && !aria['aria-invalid'] && (
        <p class="error">This is not a hex colour. Type one such as #1e87f0.</p>
      )}
    </>
  )
}
