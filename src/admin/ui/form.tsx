import { type ComponentChildren, createContext, type InputHTMLAttributes, type JSX } from 'preact'
import { useContext, useId, useState } from 'preact/hooks'
import { type Issue, messageOf } from '../../core/utils/errors.ts'
import { ApiError } from '../state/api.ts'
import { notify } from '../state/notices.ts'

export interface Values {
  text(name: string): string
  list(name: string): string[]
}

const Issues = createContext<readonly Issue[]>([])

interface Props {
  action: string
  submit(values: Values): unknown
  onCancel?(): void
  /** The text of its button. */
  cancel?: string
  /** For a later step of several. */
  onBack?(): void
  children: ComponentChildren
}

export function Form({
  action,
  submit,
  onCancel,
  cancel = 'Cancel',
  onBack,
  children,
}: Props): JSX.Element {
  const [failure, setFailure] = useState<{ message?: string; issues: readonly Issue[] }>({
    issues: [],
  })
  const [isBusy, setBusy] = useState(false)

  async function send(form: HTMLFormElement): Promise<void> {
    const data = new FormData(form)
    setBusy(true)
    try {
      await submit({
        text: (name) => String(data.get(name) ?? ''),
        list: (name) => data.getAll(name).map(String),
      })
    } catch (error) {
      const issues =
        error instanceof ApiError ? error.issues.filter(({ path }) => data.has(path)) : []
      setFailure({ issues, message: issues.length > 0 ? undefined : messageOf(error) })
    }
    setBusy(false)
  }

  return (
    <form
      class="stack"
      onSubmit={(event) => {
        event.preventDefault()
        if (!isBusy) void send(event.currentTarget)
      }}
    >
      <Issues.Provider value={failure.issues}>{children}</Issues.Provider>
      {failure.message && (
        <p class="error" role="alert">
          {failure.message}
        </p>
      )}
      <div class="actions">
        {onBack && (
          <button type="button" onClick={onBack}>
            Back
          </button>
        )}
        {onCancel && (
          <button type="button" onClick={onCancel}>
            {cancel}
          </button>
        )}
        <button type="submit" class="primary" aria-busy={isBusy}>
          {action}
        </button>
      </div>
    </form>
  )
}

type InputProps = {
  label: string
  name: string
  notes?: string
  options?: readonly (readonly [value: string, title: string])[]
} & Partial<Record<'type' | 'defaultValue' | 'autocomplete' | 'placeholder' | 'min', string>> & {
    required?: boolean
    minLength?: number
  }

/** A labelled control of a `Form`. With `options`, it is a select. */
export function Input({
  label,
  notes,
  options,
  defaultValue,
  ...attributes
}: InputProps): JSX.Element {
  const id = useId()
  const error = useContext(Issues).find(({ path }) => path === attributes.name)?.message
  const shared = { id, 'aria-invalid': Boolean(error), 'aria-describedby': `${id}-help` }
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {options ? (
        <select name={attributes.name} {...shared}>
          {options.map(([value, title]) => (
            <option key={value} value={value} selected={value === defaultValue || undefined}>
              {title}
            </option>
          ))}
        </select>
      ) : (
        <input
          dir="auto"
          defaultValue={defaultValue}
          {...({ ...attributes, ...shared } as InputHTMLAttributes)}
        />
      )}
      <p id={`${id}-help`} class={error ? 'error' : 'notes'} aria-live="polite">
        {error ?? notes}
      </p>
    </div>
  )
}

/** A secret that is shown once, to be copied. */
export function Copyable({ label, text }: { label: string; text: string }): JSX.Element {
  const copy = (): Promise<void> => navigator.clipboard.writeText(text).then(() => notify('Copied'))
  return (
    <div class="inline">
      <input
        readOnly
        value={text}
        aria-label={label}
        onFocus={(event) => event.currentTarget.select()}
      />
      <button type="button" onClick={copy}>
        Copy
      </button>
    </div>
  )
}
