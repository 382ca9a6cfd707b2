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

/** For a blocks field's `items`: the form block, and the three field blocks that go under it. */
export const formBlocks = [formBlock(CLASSES), ...fieldBlocks(CLASSES)] as const
