// Only re-exports, so that a site loads no file for a name that it does not use.
export { isMailAddress } from './address.ts'
export type { MailMessages } from './link-message.ts'
export { type Message, sendMail } from './message.ts'
export { type MailOptions, mail } from './module.ts'
// So that `Bindings` has the module's settings.
export type {} from './transports.ts'
