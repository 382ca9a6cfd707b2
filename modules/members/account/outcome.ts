import type { Notice } from './messages.ts'

/** What the action tells the block, through `ctx.result`. */
export class Outcome {
  readonly notice: Notice
  /** The form that was sent. */
  readonly intent: string
  readonly email: string
  readonly next: string | undefined

  constructor(notice: Notice, intent: string, email: string, next: string | undefined) {
    this.notice = notice
    this.intent = intent
    this.email = email
    this.next = next
  }
}

/** The name of the field by which each of the block's forms says what it is for. */
export const INTENT = 'account'
