import type { Found, PageSource } from '../../core/content/source.ts'
import { isDeclaredPublic, rulesFrom } from '../../core/schema/access.ts'
import type { LoadedRecord, PageRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { evaluate } from '../../core/selector/evaluate.ts'
import type { Query } from '../../core/selector/query.ts'
import { NATIVE_TERMS } from '../../core/selector/terms.ts'

const needsDatabase = (what: string) => (): Promise<never> =>
  Promise.reject(new Error(`${what} needs a database, which renderBlocks() does not have`))

/** The pages of a render, from a list. */
export class MemorySource implements PageSource {
  readonly search = needsDatabase('ctx.search()')
  readonly facets = needsDatabase('ctx.facets()')
  readonly read = needsDatabase('ctx.db')
  readonly listed = needsDatabase('ctx.listBranches()')
  readonly countListed = this.listed
  readonly expiryOf = async ({ present }: Query): Promise<number> => present.until
  readonly #site: Site
  readonly #records: readonly PageRecord[]

  constructor(site: Site, records: readonly PageRecord[]) {
    this.#site = site
    this.#records = records
  }

  async load(candidates: readonly string[], keys: readonly string[]): Promise<LoadedRecord[]> {
    const whole = [...candidates.slice(-1), ...keys]
    // Without the others' blocks, so that a missing `page.load()` fails here as it would on the site.
    return this.#records.map((record) => ({
      ...record,
      linked: true,
      blocks: whole.includes(record.key) ? record.blocks : undefined,
    }))
  }

  async find(query: Query): Promise<Found> {
    const site = this.#site
    const rulesAt = rulesFrom(site, this.#records)
    const found = evaluate(this.#records, query, {
      site,
      byId: (id) => this.#records.find((record) => record.id === id),
      isShown: ({ status }) => status !== 'unpublished',
      isReadable: ({ key, template }, name) =>
        rulesAt(key).length === 0 ||
        Object.hasOwn(NATIVE_TERMS, name) ||
        isDeclaredPublic(site, template, name),
    })
    return { ids: found.map(({ id }) => id), records: [] }
  }

  async count(query: Query): Promise<number> {
    return (await this.find({ ...query, start: 0, limit: undefined })).ids.length
  }
}
