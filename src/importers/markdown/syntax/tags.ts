/** Pairs the opening and closing tags of shortcodes and components, and converts those that are known. */

import { excerptOf, type Warn } from '../../../core/protocol/import-notes.ts'
import type { Arguments } from '../../shared/arguments.ts'
import { widgetFor } from './named-widgets.ts'

export class Converter {
  readonly #warn: Warn
  /** By name, what ends each tag that is open. */
  readonly #ends = new Map<string, string[]>()

  constructor(warn: Warn) {
    this.#warn = warn
  }

  /** `source` is the tag as it was written. An unknown one goes, and its content stays. */
  open(source: string, name: string, given: Arguments, isPaired: boolean): string {
    const widget = widgetFor(name, given)
    const [open = '', close = ''] = widget ?? []
    if (widget) this.#warn('converted', `${name} has become plain markup`, source)
    else
      this.#warn(
        'syntax',
        `${excerptOf(source)} is left out${isPaired ? ', and its content stays' : ''}`,
        source,
      )
    if (!isPaired) return open + close
    this.#ends.set(name, [...(this.#ends.get(name) ?? []), close])
    return open
  }

  close(name: string): string {
    return this.#ends.get(name)?.pop() ?? ''
  }
}
