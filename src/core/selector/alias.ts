import { Sql, sql } from '../utils/sql.ts'
import {
  isConcealed,
  isConcealedTarget,
  isPublicField,
  isPublicReference,
  isRestricted,
  isRestrictedTarget,
} from './access-sql.ts'
import type { Column, Visitors } from './query.ts'
import { NATIVE_TERMS } from './terms.ts'

/** The name of `pages` at one depth of nested queries, and what the query may see of those rows. */
export class Alias {
  readonly page: Sql
  /** For the rows of `refs` that lead from these pages to the next. */
  readonly ref: Sql
  readonly #visitors: Visitors | undefined
  readonly #depth: number

  constructor(visitors: Visitors | undefined, depth = 0) {
    this.page = new Sql(`p${depth}`)
    this.ref = new Sql(`r${depth}`)
    this.#visitors = visitors
    this.#depth = depth
  }

  get next(): Alias {
    return new Alias(this.#visitors, this.#depth + 1)
  }

  column(name: Column): Sql {
    return new Sql(`p${this.#depth}.${name === 'childCount' ? 'child_count' : name}`)
  }

  /** The test that the page is not concealed. The ancestors of such a page need none. */
  get disclosed(): Sql[] {
    const test = this.#depth === 0 ? isConcealed : isConcealedTarget
    return this.#visitors ? [sql`NOT ${test(this.page)}`] : []
  }

  /** The tests that the page is published. The query itself sees to that for the pages that it gives. */
  get shown(): Sql[] {
    if (!this.#visitors || this.#depth === 0) return []
    const { previewed } = this.#visitors
    const isPublished = sql`+${this.page}.status <> 'unpublished'`
    return [previewed ? sql`(${isPublished} OR +${this.page}.id = ${previewed})` : isPublished]
  }

  /** The tests that a reference may lead to the page. */
  get referable(): Sql[] {
    return [...this.shown, ...this.disclosed]
  }

  /** The tests that a term or a field of the page may be read. Its name is in its children's paths anyway. */
  readable(name: string): Sql[] {
    if (!this.#visitors || name === 'name') return []
    const isNative = Object.hasOwn(NATIVE_TERMS, name)
    const test = this.#depth === 0 ? isRestricted : isRestrictedTarget
    return isNative ? this.shown : [...this.shown, isPublicField(this.page, sql`${name}`, test)]
  }

  /** Whether it takes a look at each reference to tell if it may be followed: in any field, or in a block's. */
  judgesEachReference(name: string | undefined): boolean {
    return this.#visitors !== undefined && (name === undefined || name.includes('.'))
  }

  /** The tests that `ref` is in this field, or in any, and may be followed. */
  inField(name: string | undefined): Sql[] {
    return [
      ...(name === undefined ? [] : [sql`${this.ref}.field = ${name}`]),
      ...(this.judgesEachReference(name) ? [isPublicReference(this.ref, this.page)] : []),
    ]
  }

  /** The tests of the page that `inField` leaves to be made. */
  follows(name: string | undefined): Sql[] {
    return name === undefined || this.judgesEachReference(name) ? this.shown : this.readable(name)
  }
}
