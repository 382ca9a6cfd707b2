import { isReserved, keyOf, namesOf, unescaped } from '../../core/url/path.ts'
import { plainPath } from '../../core/url/redirect-rules.ts'
import type { Stored } from '../../core/utils/json.ts'

/**
 * A page in the form that the API and `ctx.pages.import` accept. Only its `path` is typed.
 *
 * @example
 * await ctx.pages.import([{ path: '/docs/', template: 'page', title: 'Docs' }])
 */
export type WrittenPage = Stored & {
  /** The page's path. */
  path: string
}

/** An old address, and the path of the page or file that it now leads to. */
export interface WrittenRedirect {
  from: string
  to: string
}

/** Why an old address cannot be redirected, if there is a reason. */
export function redirectProblem(from: string): string | undefined {
  if (!/^\/(?![/\\])[^*#\p{Cc}]{0,2000}$/u.test(from)) return 'it is no plain path'
  return isReserved(namesOf(plainPath(from))[0]) ? 'the site keeps that path for itself' : undefined
}

/** The key of the page that would answer at an address, unless it has a query. */
export const keyAt = (address: string): string | undefined =>
  address.includes('?') ? undefined : keyOf(unescaped(address))
