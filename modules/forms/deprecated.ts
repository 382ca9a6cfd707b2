import { formBlocks } from './blocks/uikit.ts'

/** @deprecated Use `formBlocks`. */
export const formItems = formBlocks
