/** The blocks that ask something. */

import type { Attributes, Html, Printable } from 'flexedge'
import { type BlockContext, defineBlock, field, html, type Tag, tag } from 'flexedge'
import { contentRenderer } from 'flexedge/uikit'
import { isSent, keyOf, outcomeFor } from '../outcome.ts'
import type { Problem, Question } from '../questions.ts'
import { KINDS, longestAnswer, questionOf } from '../questions.ts'
import { sentence } from '../sentence.ts'
import type { FormClasses } from './classes.ts'

const settings = {
  missing: sentence('This is required.', 'Bitte füllen Sie dieses Feld aus.'),
  tooLong: sentence('This is too long.', 'Das ist zu lang.'),
  email: sentence(
    'Please enter a mail address, such as name@example.com.',
    'Bitte geben Sie eine E-Mail-Adresse wie name@example.com ein.',
  ),
  number: sentence('Please enter a number.', 'Bitte geben Sie eine Zahl ein.'),
  date: sentence(
    'Please enter a date, such as 2026-01-31.',
    'Bitte geben Sie ein Datum wie 2026-01-31 ein.',
  ),
  choice: sentence('Please choose among these.', 'Bitte wählen Sie aus diesen Möglichkeiten.'),
}

const label = field.text({ label: 'Label', required: true, columnWidth: 75 })
const required = field.checkbox({ label: 'Required', columnWidth: 25 })
const hint = field.richTextLine('Hint')

const AUTOCOMPLETE = ['name', 'email', 'tel']

function control(
  question: Question,
  answers: readonly string[],
  shared: Attributes,
  classes: FormClasses,
): Html {
  const { kind, choices, label, isRequired } = question
  const [answer = ''] = answers
  const start = (name: string, own: string): Tag =>
    tag(name)
      .addClass(own, shared['aria-invalid'] === 'true' && classes.invalid)
      .setAttributes({
        ...shared,
        name: question.name,
        required: isRequired && kind !== 'checkboxes',
      })
  const mark = isRequired && html` <span aria-hidden="true">*</span>`
  const box = (
    type: 'checkbox' | 'radio',
    value: string,
    text: Printable,
    id?: Attributes['id'],
  ): Html =>
    html`<label>${start('input', classes[type])
      .setAttributes({ type, value, id, checked: answers.includes(value) })
      .open()} ${text}</label>`

  if (kind === 'checkbox') return box('checkbox', 'yes', [label, mark], shared.id)
  if (kind === 'radio' || kind === 'checkboxes') {
    const boxes = choices.map(
      (choice) => html`<div>${box(kind === 'radio' ? kind : 'checkbox', choice, choice)}</div>`,
    )
    return html`<fieldset class="${classes.fieldset}"><legend class="${classes.label}">${label}${mark}</legend>${boxes}</fieldset>`
  }
  const above = html`<label class="${classes.label}" for="${shared.id}">${label}${mark}</label>`
  if (kind === 'select') {
    const options = choices.map(
      (value) =>
        html`${tag('option')
          .setAttributes({ value, selected: value === answer })
          .open()}${value}</option>`,
    )
    return html`${above}${start('select', classes.select).open()}<option value="">–</option>${options}</select>`
  }
  const maxlength = kind !== 'number' && kind !== 'date' && longestAnswer(question)
  if (kind === 'textarea')
    return html`${above}${start('textarea', classes.textarea).setAttributes({ rows: 6, maxlength }).open()}${answer}</textarea>`
  const input = start('input', classes.input).setAttributes({
    type: kind === 'name' ? 'text' : kind,
    value: answer || undefined,
    maxlength,
    step: kind === 'number' && 'any',
    autocomplete: AUTOCOMPLETE.includes(kind) && kind,
  })
  return html`${above}${input.open()}`
}

type FieldContext = BlockContext & {
  tag(name: string): Tag
  settings: Readonly<Record<Problem, string>>
}

const renderAs =
  (type: string, classes: FormClasses) =>
  (block: { readonly hint: Html }, ctx: FieldContext): Printable => {
    const form = ctx.parents.find((parent) => parent.type === 'form')
    if (!form) throw new Error('A field must be indented under a form block')
    const key = keyOf(form.id, form.fields.name)
    if (isSent(ctx, key)) return null
    const question = questionOf(ctx.id, type, block) as Question
    const outcome = outcomeFor(ctx, key)
    const problem = outcome?.problems.get(question.name)
    const id = `form-${key}-${ctx.id}`
    const notes = [
      problem && html`<div class="${classes.error}">${ctx.settings[problem]}</div>`,
      String(block.hint) && html`<div class="${classes.hint}">${block.hint}</div>`,
    ].filter(Boolean)
    const shared = {
      id,
      'aria-invalid': problem && 'true',
      'aria-describedby': notes.length > 0 && `${id}-notes`,
    }
    const wrapper = ctx.tag('div').addClass(classes.field)
    return html`${wrapper.open()}${control(question, outcome?.answers.get(question.name) ?? [], shared, classes)}${notes.length > 0 && html`<div id="${id}-notes">${notes}</div>`}${wrapper.close()}`
  }

// In a summary, `{label}` is the block's own title, so the field has another name.
const shared = {
  renderer: contentRenderer,
  within: 'form',
  palette: { group: 'Forms' },
  summary: '{label} [• {question}]',
  settings,
}

const formInput = defineBlock({
  ...shared,
  name: 'form-input',
  title: 'Form field',
  icon: 'pencil',
  fields: {
    question: label,
    required,
    kind: field.options({ label: 'Input type', options: KINDS, default: 'text' }),
    hint,
  },
})

const formChoice = defineBlock({
  ...shared,
  name: 'form-choice',
  title: 'Form choice',
  icon: 'list',
  fields: {
    question: label,
    required,
    kind: field.options({
      label: 'Shown as',
      options: {
        radio: 'Buttons, for one choice',
        select: 'A list, for one choice',
        checkboxes: 'Boxes, for several',
      },
      default: 'radio',
    }),
    choices: field.textarea({ label: 'Choices', required: true, notes: 'One on each line.' }),
    hint,
  },
})

const formCheckbox = defineBlock({
  ...shared,
  name: 'form-checkbox',
  title: 'Form checkbox',
  icon: 'check',
  fields: { question: label, required, hint },
})

export const fieldBlocks = (classes: FormClasses) =>
  [
    formInput.with({ render: renderAs(formInput.name, classes) }),
    formChoice.with({ render: renderAs(formChoice.name, classes) }),
    formCheckbox.with({ render: renderAs(formCheckbox.name, classes) }),
  ] as const
