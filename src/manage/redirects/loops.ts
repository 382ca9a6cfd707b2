/** Finds the requests that new redirects would send in a circle. */

import { withScheme } from '../../core/markup/link.ts'
import { candidatesFor, follow } from '../../core/url/redirect-rules.ts'
import { isPrefix, type OldAddress, type Rule, type RuleSet } from './rule-set.ts'

/** Browsers give up at 20. */
export const MAX_HOPS = 10

/** A request for a rule's old address, on its way. */
interface Chain {
  url: URL
  /** The last is the one that answers `url`. */
  passed: Rule[]
}

const startAt = (rule: Rule, origin: string): Chain => ({
  url: new URL(
    origin + new URL(withScheme(rule.source), origin).pathname + (rule.query && `?${rule.query}`),
  ),
  passed: [rule],
})

const staysOnSite = (rule: Rule | undefined): rule is Rule => rule?.address?.[0] === '/'

/** Takes each chain one redirect further, with one query for all. Leaves out those that end there. */
async function advance(chains: readonly Chain[], rules: RuleSet): Promise<Chain[]> {
  const hops = chains.map(({ url: from, passed }) => {
    const last = passed.at(-1) as Rule
    const { location, keepsQuery } = follow(last, from.pathname)
    const url = new URL(location + (keepsQuery ? from.search : ''), from.origin)
    const candidates = candidatesFor(url.pathname, url.search).map(
      ([path, query]): OldAddress => ({ path, query }),
    )
    // A page within a prefix answers for itself.
    return {
      url,
      passed,
      candidates: candidates.filter((each) => last.pageId === null || !isPrefix(each)),
    }
  })
  await rules.load(hops.flatMap(({ candidates }) => candidates))
  return hops.flatMap(({ url, passed, candidates }) => {
    const next = candidates.map((each) => rules.get(each)).find(Boolean)
    return staysOnSite(next) ? { url, passed: [...passed, next] } : []
  })
}

/** These rules, and those from which a request may come to them. */
async function withPredecessors(added: readonly Rule[], rules: RuleSet): Promise<Rule[]> {
  const found = new Set(added)
  for (let hops = 0, latest = added; hops < MAX_HOPS && latest.length > 0; hops++) {
    latest = [...new Set(await rules.leadingTo(latest)).difference(found)]
    for (const rule of latest) found.add(rule)
  }
  return [...found]
}

/** For each request that would never arrive, the rules that it passes. `rules` has the added ones. */
export async function findLoops(
  added: readonly Rule[],
  rules: RuleSet,
  origin: string,
): Promise<Rule[][]> {
  // Only a new prefix can close a loop that the request for its own address does not pass.
  const starts = added.some(isPrefix) ? await withPredecessors(added, rules) : added
  let chains = starts.filter(staysOnSite).map((rule) => startAt(rule, origin))
  for (let hops = 0; hops < MAX_HOPS && chains.length > 0; hops++)
    chains = await advance(chains, rules)
  return chains.map(({ passed }) => [...new Set(passed)])
}
