// Only re-exports, so that a site loads no file for a name that it does not use.
export type { Account, LoadedAccount } from './account/block.ts'
export { accountBlock, buyButton, paywall } from './blocks/uikit.ts'
export { accountItem } from './deprecated.ts'
export { ledger } from './ledger.ts'
export { members } from './module.ts'
export type { AccessMail, MembersOptions } from './options.ts'
export { productFields } from './product-fields.ts'
export type { Line, Payment, Purchase } from './purchase.ts'
