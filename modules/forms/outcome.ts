/** What the action tells the blocks, through `ctx.result`. */

import type { Context } from 'flexedge'
import type { Problem } from './questions.ts'

/** The name of a control that people do not see, and programs fill in. */
export const HONEYPOT = 'leave-empty'

export type Refusal = 'invalid' | 'changed' | 'tooMany' | 'challenge' | 'unavailable'

export interface Outcome {
  /** The key of the form that was sent. */
  form: string
  /** Absent once it is stored. */
  refusal?: Refusal
  /** These two by the names of the controls. */
  answers: ReadonlyMap<string, string[]>
  problems: ReadonlyMap<string, Problem>
}

/** Tells a form from the others on a page, a region's too. */
export const keyOf = (id: string, name: unknown): string =>
  [
    id,
    ...(
      String(name)
        .toLowerCase()
        .match(/[a-z\d]+/g) ?? []
    ).slice(0, 4),
  ].join('-')

export function outcomeFor({ result }: Context, key: string): Outcome | undefined {
  const outcome = result as Outcome | undefined
  return outcome?.form === key && outcome.problems instanceof Map ? outcome : undefined
}

export function isSent(ctx: Context, key: string): boolean {
  const outcome = outcomeFor(ctx, key)
  return outcome ? !outcome.refusal : ctx.query.get('sent') === key
}

/** The page's own address with one of the two parameters, scrolled to the form. */
export function addressFor(ctx: Context, parameter: 'form' | 'sent', key: string): string {
  const [path, search] = ctx.pageUrl(ctx.pageNumber).split('?')
  const others = [...new URLSearchParams(search)].filter(
    ([name]) => name !== 'form' && name !== 'sent',
  )
  return `${path}?${new URLSearchParams([...others, [parameter, key]])}#form-${key}`
}
