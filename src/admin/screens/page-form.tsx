/** A page's fields and blocks as a form. */

import type { ComponentChildren, JSX } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { fold } from '../../core/search/words.ts'
import { Blocks } from '../blocks/blocks.tsx'
import type { Editing } from '../editing/editing.ts'
import { nameOfFieldPath, readFieldPath, TITLE } from '../editing/field-paths.ts'
import { Field } from '../fields/fields.tsx'
import { isRegion } from '../state/pages.ts'
import { templateNamed } from '../state/site.ts'

const CONTROL =
  ':is(input:not([type=file], [type=radio]), input:checked, textarea, select, .rich-area, button)'

function focusField(
  pane: Element | null,
  { fieldPath, words }: { fieldPath: string; words?: string },
): void {
  const holder = pane?.querySelector(`[data-field-path="${CSS.escape(fieldPath)}"]`)
  const block = pane?.querySelector(
    `[data-field-path="${CSS.escape(fieldPath.split('.', 2).join('.'))}"]`,
  )
  const boxes = [
    ...(holder?.querySelectorAll<HTMLInputElement>('textarea, input[type=text]') ?? []),
  ]
  const textOf = ({ value }: HTMLInputElement): string => fold(value.trim())
  // For words that no control has, any choice would send the next keys astray.
  const control = words
    ? (boxes.find((box) => textOf(box) === fold(words)) ??
      boxes.find((box) => textOf(box).includes(fold(words))))
    : ((holder?.querySelector('.block-form') ?? holder)?.querySelector<HTMLElement>(CONTROL) ??
      block?.querySelector<HTMLElement>('.head'))
  control?.focus()
  if (control?.matches('input[type=text], textarea')) {
    const { length } = (control as HTMLInputElement).value
    ;(control as HTMLInputElement).setSelectionRange(length, length)
  }
}

function IssueList({ editing }: { editing: Editing }): JSX.Element | null {
  if (editing.issues.value.size === 0) return null
  const content = editing.content.value
  const issues = [...editing.issues.value]
    .reverse()
    .filter(([fieldPath]) => !fieldPath.includes('.') || readFieldPath(content, fieldPath).block)
  if (issues.length === 0) return null
  return (
    <ul class="banner failed issues" aria-label="Needs attention">
      {issues.map(([fieldPath, message]) => (
        <li key={fieldPath}>
          <button type="button" class="link" onClick={() => editing.seek(fieldPath)}>
            {nameOfFieldPath(content, fieldPath)}
          </button>{' '}
          {message}
        </li>
      ))}
    </ul>
  )
}

export function PageForm({
  editing,
  children,
}: {
  editing: Editing
  children: ComponentChildren
}): JSX.Element {
  const pane = useRef<HTMLDivElement>(null)
  const content = editing.content.value
  const template = templateNamed(content.template)
  const sought = editing.sought.value
  useLayoutEffect(() => {
    // After the rows, which render by signals of their own.
    if (sought) queueMicrotask(() => focusField(pane.current, sought))
  }, [sought])

  function enter({ target, type }: Event): void {
    const { fieldPath } =
      (target as Element).closest<HTMLElement>('.field[data-field-path]')?.dataset ?? {}
    editing.surface = 'form'
    editing.writing.value = undefined
    if (fieldPath && type === 'focusin' && editing.caret.value?.fieldPath !== fieldPath)
      editing.caret.value = { fieldPath, paragraph: -1 }
  }
  const control = (field: FieldDescription, value: unknown): JSX.Element => (
    <Field
      key={field.name}
      field={field}
      value={value}
      error={editing.issues.value.get(field.name)}
      origin={{ editing, fieldPath: field.name }}
      onChange={(change) =>
        field === TITLE
          ? editing.setValueAt('title', change)
          : editing.setField(field.name, change, field.name)
      }
    />
  )
  return (
    <div ref={pane} class="pane" onFocusIn={enter} onPointerDown={enter}>
      {children}
      <IssueList editing={editing} />
      {!template && (
        <p class="banner failed">
          The site has no template named “{content.template}” any more. Choose another among the
          page's actions.
        </p>
      )}
      <div class="fields">
        {!isRegion(editing.stored.value.page) && control(TITLE, content.title)}
        {template?.fields.map((field) =>
          field.type === 'flex' ? (
            <Blocks key={field.name} editing={editing} field={field} />
          ) : (
            control(field, content.fields[field.name])
          ),
        )}
      </div>
    </div>
  )
}
