// Only re-exports, so that a site loads no file for a name that it does not use.
export { formItems } from './blocks/uikit.ts'
export { type FormsOptions, forms } from './module.ts'
export type { Problem as FormProblem } from './questions.ts'
