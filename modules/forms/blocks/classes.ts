/** What a block library calls the parts of a form. */
export type FormClasses = Readonly<
  Record<
    | 'form'
    | 'field'
    | 'fieldset'
    | 'label'
    | 'input'
    | 'select'
    | 'textarea'
    | 'checkbox'
    | 'radio'
    | 'invalid'
    | 'error'
    | 'hint'
    | 'button'
    | 'success'
    | 'refusal',
    string
  >
>
