import type { FormClasses } from './classes.ts'
import { fieldBlocks } from './fields.ts'
import { formBlock } from './form.ts'

const CLASSES: FormClasses = {
  form: 'fx-form',
  field: 'fx-field',
  fieldset: 'fx-choices',
  label: 'fx-label',
  input: 'fx-input',
  select: 'fx-input',
  textarea: 'fx-input',
  checkbox: 'fx-tick',
  radio: 'fx-tick',
  invalid: '',
  error: 'fx-error',
  hint: 'fx-hint',
  button: 'fx-button fx-button-primary',
  success: 'fx-notice fx-notice-success',
  refusal: 'fx-notice fx-notice-error',
}

/** For a blocks field's `items`: the form block, and the three field blocks that go under it. */
export const formBlocks = [formBlock(CLASSES), ...fieldBlocks(CLASSES)] as const

export type { Problem as FormProblem } from '../questions.ts'
