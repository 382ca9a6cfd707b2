import { limits } from '../../core/config/limits.ts'
import { withScheme } from '../../core/markup/link.ts'
import type { NewRedirect, SavedRedirects } from '../../core/protocol/redirects.ts'
import { tags } from '../../core/schema/cache-tags.ts'
import type { ValuePath } from '../../core/schema/validation.ts'
import { Validation } from '../../core/schema/validation.ts'
import {
  decodeNames,
  isReserved,
  joinNames,
  keyOf,
  namesOf,
  pathOf,
  urlOf,
} from '../../core/url/path.ts'
import { MAX_PARAMETERS, parametersIn, plainPath } from '../../core/url/redirect-rules.ts'
import type { Issue } from '../../core/utils/errors.ts'
import { HttpError, refuseAny } from '../../core/utils/errors.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import type { Change } from '../../db/change.ts'
import { mergePurges, NO_CHANGE } from '../../db/change.ts'
import type { WriteContext } from '../../db/change-log.ts'
import { commit } from '../../db/change-log.ts'
import { retryOnConflict } from '../../db/transaction.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { findLoops, MAX_HOPS } from './loops.ts'
import { identityOf, type OldAddress, type Rule, RuleSet } from './rule-set.ts'

type Planned = Rule & { validation: Validation }

/** Of the targets that are no pages. Each may be a typo, or else a segment or a file. */
const MAX_NAMED = 20

/** An address that `URL` can read, and that is no other scheme's or host's in disguise. */
const parse = (address: string, origin: string): URL | null =>
  /^(?:https?:\/\/|\/(?![/\\]))/i.test(address) && !/\p{Cc}/u.test(address)
    ? URL.parse(address, origin)
    : null

function toRule(
  { from, to, status }: NewRedirect,
  origin: string,
  validation: Validation,
): Planned | undefined {
  const fail = (key: string, message: string): undefined => validation.at(key).report(message)
  const old = parse(from.includes('/') ? withScheme(from) : from, origin)
  if (!old) return fail('from', 'Expected a path such as /old.html, /index.php?id=3 or /old/*')
  const [path, parameters] = [plainPath(old.pathname), parametersIn(old.search)]
  const isPrefix = path.endsWith('/*')
  if (old.hash)
    return fail('from', 'Browsers do not send what follows "#", so it cannot be redirected')
  if (/\*(?!$)|[^/]\*/.test(path) || (isPrefix && old.search))
    return fail('from', 'A "*" can only end a prefix, as in /old/*')
  if (parameters.length > MAX_PARAMETERS)
    return fail('from', `Expected at most ${MAX_PARAMETERS} parameters`)
  if (isReserved(namesOf(path)[0]))
    return fail('from', `/${namesOf(path)[0]} is reserved, and cannot be redirected`)

  const rule = {
    path,
    query: parameters.sort().join('&'),
    source: from,
    status,
    validation,
    address: null,
    pageId: null,
  }
  if (status === 410) return to ? fail('to', 'A 410 leads nowhere: leave it empty') : rule
  if (typeof to === 'number') return { ...rule, pageId: to }
  const target = parse(withScheme(to ?? ''), origin)
  const address = target?.origin === origin ? target.href.slice(origin.length) : target?.href
  if (!address || !parse(address, origin))
    return fail('to', 'Expected a path such as /new/, or an address such as https://example.com/')
  return address.endsWith('/*') && !isPrefix
    ? fail('to', 'It can end in "*" only if the old address does')
    : { ...rule, address }
}

/** The key of the page that an address may name. */
function keyAt(address: string | null): string | undefined {
  const names = decodeNames(/^\/[^?#*]*(?=#|$)/.exec(address ?? '')?.[0] ?? '%')
  return names && keyOf(joinNames(names))
}

const targetOf = ({ address }: Rule): OldAddress => ({ path: plainPath(address ?? ''), query: '' })

export const REDIRECTS_CHANGED: Change = { ...NO_CHANGE, tags: [tags.redirects, tags.any] }

/** Writes all or none. A rule for the same old address is replaced, or without `replace` kept. Undoing the `import` removes them. */
export function saveRedirects(
  writer: WriteContext,
  origin: string,
  inputs: readonly [redirect: NewRedirect, steps: ValuePath][],
  { replace = true, import: importId = null }: { replace?: boolean; import?: number | null } = {},
): Promise<SavedRedirects> {
  const { db } = writer
  return retryOnConflict(async () => {
    const notes: Issue[] = []
    const body = new Validation([], [], { notes })
    const given = inputs.flatMap(
      ([redirect, steps]) => toRule(redirect, origin, body.at(...steps)) ?? [],
    )
    const [rules, pages] = await Promise.all([
      RuleSet.open(db),
      readTargets(
        db,
        given.flatMap(({ path, pageId, address }) => [keyOf(path), pageId ?? keyAt(address) ?? 0]),
      ),
    ])
    const known = new Map(
      pages.flatMap((page) =>
        page.isReserved ? [] : [page.id, page.key].map((target) => [target, page] as const),
      ),
    )
    await rules.load(given.flatMap((rule) => (keyAt(rule.address) ? [rule, targetOf(rule)] : rule)))
    const added = new Map<string, Planned>()

    for (const rule of given) {
      const { validation, pageId, path, query } = rule
      const identity = identityOf(rule)
      const page = known.get(pageId ?? keyAt(rule.address) ?? 0)
      if (page) Object.assign(rule, { pageId: page.id, address: rule.address ?? urlOf(page.key) })
      else if (pageId !== null) validation.at('to').report(`No page has the id ${pageId}`)
      const earlier = rules.get(rule)
      const differs =
        earlier && (earlier.address !== rule.address || earlier.status !== rule.status)
      if (differs && added.has(identity))
        validation.at('from').report(`${rule.source} is given twice, with different targets`)
      if (earlier && !replace) {
        if (differs && (!page || earlier.pageId !== page.id))
          validation
            .at('from')
            .note(`${earlier.source} goes on leading to ${earlier.address ?? 'nowhere'}`)
        continue
      }
      if (differs)
        validation
          .at('from')
          .note(
            `It replaces the redirect from ${earlier.source} to ${earlier.address ?? 'nowhere'}`,
          )
      if (known.has(keyOf(path)) && !(path === '/' && query))
        validation
          .at('from')
          .note(
            `A page has the path ${pathOf(keyOf(path))}, so the redirect applies only while that is unpublished or gone`,
          )
      rules.set(rule)
      added.set(identity, rule)
    }
    const adrift = [...added.values()].filter(
      (rule) =>
        rule.pageId === null &&
        keyAt(rule.address) &&
        !rule.address?.startsWith('/media/') &&
        !rules.get(targetOf(rule)),
    )
    for (const [index, { address, validation }] of adrift.slice(0, MAX_NAMED).entries()) {
      const more = index === MAX_NAMED - 1 ? adrift.length - MAX_NAMED : 0
      validation
        .at('to')
        .note(
          `No page has the path ${address}${more > 0 ? `, nor those of ${more} further targets` : ''}`,
        )
    }
    refuseAny(body.issues)
    if (rules.size > limits.redirects)
      throw new HttpError(
        413,
        `A site has at most ${limits.redirects} redirects. A prefix such as /old/* can stand for many.`,
      )

    for (const loop of await findLoops([...added.values()], rules, origin)) {
      const culprit = loop.map((each) => added.get(identityOf(each))).find(Boolean)
      const hops = loop.map(({ source, address }) => `${source} to ${address}`).join(', ')
      culprit?.validation
        .at('to')
        .report(`The redirects would make a loop, or more than ${MAX_HOPS} steps: ${hops}`)
      refuseAny(body.issues)
    }

    const rows = Array.from(added.values(), (rule) => [
      rule.path,
      rule.query,
      rule.source,
      rule.address,
      rule.pageId,
      rule.status,
    ])
    const keys = [...added.values()].flatMap(({ path, query }) => (query ? [] : keyOf(path)))
    // A moved page's old path gives way to what an editor asks for.
    const change = mergePurges([REDIRECTS_CHANGED, { tags: keys.map(tags.at) }])
    await commit(writer, { ...change, paths: [] }, [
      rules.assertUnchanged(),
      sql`DELETE FROM redirects WHERE key IN ${inArray(keys)}`,
      sql`INSERT OR REPLACE INTO redirect_rules (path, query, source, address, page_id, status, import_id)
        SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5, ${importId} FROM ${inArray(rows)}`,
    ])
    return { saved: added.size, notes }
  })
}
