import { signal } from '@preact/signals'
import type { ComponentChildren, JSX } from 'preact'
import { useId, useLayoutEffect, useRef } from 'preact/hooks'
import { Form, type Values } from './form.tsx'
import { IconButton } from './icon.tsx'

interface Props {
  title: string
  wide?: boolean
  /** Without it, the dialog cannot be dismissed. */
  onClose?(): void
  children: ComponentChildren
}

export function Dialog({ title, wide, onClose, children }: Props): JSX.Element {
  const element = useRef<HTMLDialogElement>(null)
  const id = useId()
  useLayoutEffect(() => {
    const dialog = element.current
    dialog?.showModal()
    // A table is to be read from its top, before the button below it is pressed.
    dialog
      ?.querySelector<HTMLElement>('input:not([type=file]), select, .table, .primary')
      ?.focus({ preventScroll: true })
    // Closing gives the focus back to where it was.
    return () => dialog?.close()
  }, [])
  return (
    <dialog
      ref={element}
      class={wide ? 'wide' : ''}
      aria-labelledby={id}
      onCancel={(event) => {
        event.preventDefault()
        onClose?.()
      }}
    >
      <div class="dialog-head">
        <h2 id={id}>{title}</h2>
        {onClose && <IconButton icon="close" label="Close" onClick={onClose} />}
      </div>
      {children}
    </dialog>
  )
}

const stack = signal<JSX.Element[]>([])

export const Dialogs = (): JSX.Element => <>{stack.value}</>

/** Shows a dialog, and returns its answer once it is gone: undefined if it was dismissed. */
export function ask<T>(
  title: string,
  body: (answer: (value?: T) => void) => ComponentChildren,
  wide = false,
): Promise<T | undefined> {
  return new Promise((resolve) => {
    const answer = (value?: T): void => {
      stack.value = stack.value.filter((each) => each !== dialog)
      setTimeout(() => resolve(value))
    }
    const dialog = (
      <Dialog key={Math.random()} title={title} wide={wide} onClose={() => answer()}>
        {body(answer)}
      </Dialog>
    )
    stack.value = [...stack.value, dialog]
  })
}

/** A dialog with a form, which stays open with its errors until `submit` succeeds. */
export const askForm = <T,>(
  title: string,
  action: string,
  fields: ComponentChildren,
  submit: (values: Values) => T | Promise<T>,
): Promise<T | undefined> =>
  ask<T>(title, (answer) => (
    <Form
      action={action}
      onCancel={() => answer()}
      submit={async (values) => answer(await submit(values))}
    >
      {fields}
    </Form>
  ))

export const confirm = async (
  title: string,
  action: string,
  text: ComponentChildren,
): Promise<boolean> => (await askForm(title, action, text, () => true)) ?? false
