/** The redirects as a write would leave them. Of the stored ones, it reads only those that are asked for. */

import { lineage, subtreeEnd } from '../../core/url/path.ts'
import type { RedirectRule } from '../../core/url/redirect-rules.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { conflictIf } from '../../db/transaction.ts'

export interface Rule extends RedirectRule {
  source: string
  pageId: number | null
}

export type OldAddress = Pick<Rule, 'path' | 'query'>

export const identityOf = ({ path, query }: OldAddress): string => JSON.stringify([path, query])

export const isPrefix = ({ path }: Pick<Rule, 'path'>): boolean => path.endsWith('/*')

const COUNT = sql`(SELECT value FROM counters WHERE name = 'redirect_rules')`

/** Ids only rise, so any write that leaves other rules changes it. */
const VERSION = sql`(${COUNT} || ' ' || (SELECT coalesce(max(id), 0) FROM redirect_rules))`

const RULE = sql`rule.path, query, source, address, page_id AS pageId, status`

/** The ranges of the column `target` in which a rule may lead to this one. */
function targetRanges(rule: Rule): [from: string, before: string][] {
  const key = rule.path.replace(/\/?\*?$/, '/')
  const only = (target: string): [string, string] => [target, `${target} `]
  return [
    isPrefix(rule) ? [key, subtreeEnd(key)] : only(key),
    ...lineage(key).map((above) => only(`${above}*/`)),
    only(''),
  ]
}

export class RuleSet {
  readonly #db: Database
  readonly #version: string
  readonly #storedCount: number
  /** Undefined for an old address that is known to have no rule. */
  readonly #known = new Map<string, Rule | undefined>()
  #size: number
  #isComplete = false

  private constructor(db: Database, count: number, version: string) {
    this.#db = db
    this.#version = version
    this.#storedCount = count
    this.#size = count
  }

  static async open(db: Database): Promise<RuleSet> {
    const [state] = await db.read(
      sql<{ count: number; version: string }>`SELECT ${COUNT} AS count, ${VERSION} AS version`,
    )
    return new RuleSet(db, state?.count ?? 0, state?.version ?? '')
  }

  get size(): number {
    return this.#size
  }

  /** Undoes its batch if the stored rules have changed since they were first read. */
  assertUnchanged(): Sql {
    return conflictIf(sql`SELECT 1 WHERE ${VERSION} <> ${this.#version}`)
  }

  isLoaded(address: OldAddress): boolean {
    return this.#isComplete || this.#known.has(identityOf(address))
  }

  /** The address must be loaded, as for `set`. */
  get(address: OldAddress): Rule | undefined {
    return this.#known.get(identityOf(address))
  }

  set(rule: Rule): void {
    if (!this.get(rule)) this.#size++
    this.#known.set(identityOf(rule), rule)
  }

  async load(addresses: readonly OldAddress[]): Promise<void> {
    const lacking = new Map(
      addresses.flatMap((each) => (this.isLoaded(each) ? [] : [[identityOf(each), each] as const])),
    )
    if (lacking.size === 0) return
    if (lacking.size >= this.#storedCount) return this.#loadAll()
    const wanted = inArray(Array.from(lacking.values(), ({ path, query }) => [path, query]))
    await this.#read(sql`${wanted} AS wanted
      CROSS JOIN redirect_rules AS rule ON rule.path = value ->> 0 AND query = value ->> 1`)
    for (const identity of lacking.keys())
      if (!this.#known.has(identity)) this.#known.set(identity, undefined)
  }

  /** At least the stored rules that lead straight to one of these, and not to a page. */
  async leadingTo(rules: readonly Rule[]): Promise<Rule[]> {
    const ranges = [
      ...new Map(rules.flatMap(targetRanges).map((range) => [`${range}`, range])).values(),
    ]
    if (ranges.length >= this.#storedCount) await this.#loadAll()
    if (this.#isComplete) return [...this.#known.values()].filter((rule) => rule !== undefined)
    return this.#read(sql`${inArray(ranges)} AS wanted
      CROSS JOIN redirect_rules AS rule INDEXED BY redirect_rules_by_target
      ON target >= value ->> 0 AND target < value ->> 1`)
  }

  /** For an import that would look up more addresses than there are rules. */
  async #loadAll(): Promise<void> {
    if (!this.#isComplete && this.#storedCount > 0) await this.#read(sql`redirect_rules AS rule`)
    this.#isComplete = true
  }

  /** A rule that was set stays in place of the stored one. */
  async #read(from: Sql): Promise<Rule[]> {
    const rows = await this.#db.read(sql<Rule>`SELECT ${RULE} FROM ${from}`)
    return rows.map((stored) => {
      const rule = this.get(stored) ?? stored
      this.#known.set(identityOf(rule), rule)
      return rule
    })
  }
}
