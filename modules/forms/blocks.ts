import { formCheckbox, formChoice, formInput } from './field-blocks.ts'
import { form } from './form-block.ts'

/** For a flex field's `items`: the form block, and the three field blocks that go under it. */
export const formItems = [form, formInput, formChoice, formCheckbox] as const
