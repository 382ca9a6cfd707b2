// Only re-exports, so that a site loads no file for a name that it does not use.
export { formBlocks } from './blocks/uikit.ts'
export { formItems } from './deprecated.ts'
export type { FormsMessages } from './messages.ts'
export { type FormsOptions, forms } from './module.ts'
export type { Problem as FormProblem } from './questions.ts'
// So that `Bindings` has the module's settings.
export type {} from './turnstile.ts'
