import { accountBlock } from './blocks/uikit.ts'

/** @deprecated Use `accountBlock`. */
export const accountItem = accountBlock
