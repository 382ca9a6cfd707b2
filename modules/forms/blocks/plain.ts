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

/**
 * The four blocks from which editors build a form: `form`, and `form-input`, `form-choice` and
 * `form-checkbox`, which go inside it. They need the `forms()` module. The version in
 * `flexedge/blocks` has that library's classes, and the one in `flexedge/modules/forms` has
 * UIkit's.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [text, ...formBlocks] })
 */
export const formBlocks = [formBlock(CLASSES), ...fieldBlocks(CLASSES)] as const

export type { Problem as FormProblem } from '../questions.ts'
