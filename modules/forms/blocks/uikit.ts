import type { FormClasses } from './classes.ts'
import { fieldBlocks } from './fields.ts'
import { formBlock } from './form.ts'

const CLASSES: FormClasses = {
  form: 'uk-form-stacked uk-margin',
  field: 'uk-margin',
  fieldset: 'uk-fieldset',
  label: 'uk-form-label',
  input: 'uk-input',
  select: 'uk-select',
  textarea: 'uk-textarea',
  checkbox: 'uk-checkbox',
  radio: 'uk-radio',
  invalid: 'uk-form-danger',
  error: 'uk-text-danger uk-text-small',
  hint: 'uk-text-small',
  button: 'uk-button uk-button-primary',
  success: 'uk-alert uk-alert-success',
  refusal: 'uk-alert uk-alert-danger',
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
