/** Matches URLs against the redirects that editors manage. Case, escapes and a closing slash do not count. */

import { limits } from '../config/limits.ts'
import { decodeNames, foldName, joinNames, lineage, namesOf } from './path.ts'

export interface RedirectRule {
  /** In its plain form. That of a prefix ends in `/*`. */
  path: string
  /** The parameters that a request must have, sorted. It may have others too. */
  query: string
  /** Null for 410. A closing `*` stands for what followed the prefix. */
  address: string | null
  status: number
}

/** All their combinations are looked up. */
export const MAX_PARAMETERS = 7

const TRACKING = /^(?:utm_\w+|fbclid|gclid|msclkid)=/

/** Old sites have escapes that are not UTF-8, and those are compared as they are. */
const plainName = (name: string): string => foldName(decodeNames(name)?.[0] ?? name)

export const plainPath = (pathname: string): string =>
  `/${namesOf(pathname).map(plainName).join('/')}`

export const parametersIn = (search: string): string[] =>
  [...new Set(String(new URLSearchParams(search)).toLowerCase().split('&'))].filter(
    (pair) => pair && !TRACKING.test(pair),
  )

/** The paths and queries of the rules that would match, the most specific first. */
export function candidatesFor(pathname: string, search: string): [path: string, query: string][] {
  const path = plainPath(pathname)
  const choices = parametersIn(search)
    .slice(0, MAX_PARAMETERS)
    .sort()
    .reduce<string[][]>((found, pair) => found.flatMap((pairs) => [[...pairs, pair], pairs]), [[]])
    .sort((a, b) => b.length - a.length)
  const prefixes = lineage(joinNames(namesOf(path).slice(0, limits.pathDepth))).reverse()
  return [
    ...choices.map((pairs): [string, string] => [path, pairs.join('&')]),
    ...prefixes.map((prefix): [string, string] => [`${prefix}*`, '']),
  ]
}

/** Where a rule sends a request, and whether the request's query goes along. */
export function follow(
  { path, query, address }: RedirectRule,
  pathname: string,
): { location: string; keepsQuery: boolean } {
  const names = namesOf(pathname).slice(namesOf(path).length - 1)
  // Joined anew, since a second slash or a backslash at the start would name another host.
  const rest =
    names.join('/').replaceAll('\\', '%5C') +
    (names.length > 0 && pathname.endsWith('/') ? '/' : '')
  const location = (address ?? '').replace(/\/\*$/, () => `/${rest}`)
  return { location, keepsQuery: !query && !/[?#]/.test(location) }
}
