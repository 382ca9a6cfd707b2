/** How a write changes what keeps visitors from a page, and how a page keeps what it would lose. */

import { sameJson } from '../utils/json.ts'
import {
  type AccessRule,
  concealerFrom,
  either,
  type Guarded,
  ownRules,
  rulesFrom,
  STAFF,
} from './access.ts'
import type { Site } from './site.ts'

/** All that is in force at a page, from itself and from its ancestors. */
export interface Protection {
  rules: readonly AccessRule[]
  /** Those of them that someone must meet even to learn of the page. Empty unless it is concealed. */
  concealing: readonly AccessRule[]
}

export const UNPROTECTED: Protection = { rules: [], concealing: [] }

/** What one protection has, and another lacks. */
export interface ProtectionGap {
  rules: readonly AccessRule[]
  concealed: boolean
}

/** What a page itself stores of that. */
export interface OwnAccess {
  access: readonly string[]
  concealed: boolean
}

/** Gives the protection at any key. `pages` must have its ancestors. */
export function protectionFrom(site: Site, pages: readonly Guarded[]): (key: string) => Protection {
  const [rulesAt, concealerOf] = [rulesFrom(site, pages), concealerFrom(pages)]
  return (key) => {
    const concealer = concealerOf(key)
    return { rules: rulesAt(key), concealing: concealer ? rulesAt(concealer) : [] }
  }
}

/** The rules of `before` that someone could fail, and still meet all of `after`. */
export const lostRules = (
  before: readonly AccessRule[],
  after: readonly AccessRule[],
): AccessRule[] =>
  before.filter(
    (rule) =>
      !after.some((other) => other.every((grant) => rule.includes(grant) || STAFF.includes(grant))),
  )

/** A page's own `access`, made strict enough to stand in for some rules too. */
export function tightened(access: AccessRule, rules: readonly AccessRule[]): string[] {
  const all = [access, ...rules].filter((rule) => rule.length > 0)
  const common = all[0]?.filter((grant) => all.every((rule) => rule.includes(grant))) ?? []
  return common.length > 0 || all.length === 0 ? common : ['editor']
}

/** Whether a write changes who may see a page, and so all pages below it. */
export const changesAccess = (site: Site, before: Guarded | undefined, after: Guarded): boolean =>
  before !== undefined &&
  (before.concealed !== after.concealed || !sameJson(ownRules(site, before), ownRules(site, after)))

const concealsLess = (before: Protection, after: Protection): boolean =>
  lostRules(before.concealing, after.concealing).length > 0

/** The part of `before` that `after` lacks. Undefined where nobody gets to see more. */
export function lifted(before: Protection, after: Protection): ProtectionGap | undefined {
  const rules = lostRules(before.rules, after.rules)
  // A page that more may open is still concealed, as long as nobody gets its public fields.
  const isStillConcealed =
    after.concealing.length > 0 && lostRules(after.rules, after.concealing).length === 0
  const concealed = concealsLess(before, after) && !isStillConcealed
  return rules.length > 0 || concealed ? { rules, concealed } : undefined
}

export const added = (before: Protection, after: Protection): ProtectionGap | undefined =>
  lifted(after, before)

/** What a page has to store so that it loses nothing of `before`. Undefined where it loses nothing anyway. */
export function keeping(
  own: OwnAccess,
  before: Protection,
  after: Protection,
): { access: string[]; concealed: boolean } | undefined {
  const lost = lifted(before, after)
  if (!lost) return undefined
  const access = tightened(own.access, lost.rules)
  return {
    // Concealing takes an access of the page's own, and one that is in force already shuts nobody out.
    access: access.length > 0 ? access : [...(after.rules.at(-1) ?? STAFF)],
    concealed: own.concealed || concealsLess(before, after),
  }
}

/** In words, to follow "It is". */
export const describeAccess = ({ access, concealed }: OwnAccess): string =>
  `restricted to ${either(access)}${concealed ? ', and concealed' : ''}`

/** In words: with `nor` to follow "It is no longer", and with `and` to follow "It becomes". */
export const describeGap = ({ rules, concealed }: ProtectionGap, word: 'nor' | 'and'): string =>
  [
    rules.length > 0 && `restricted to ${rules.map(either).join(`, ${word} to `)}`,
    concealed && 'concealed',
  ]
    .filter(Boolean)
    .join(`, ${word} `)
