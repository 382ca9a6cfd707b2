/** Front matter by its meaning. It knows which keys were asked for, so that the others can be told. */

import { isEmpty, isRecord, type Stored } from '../../../core/utils/json.ts'
import type { FrontMatter } from './front-matter.ts'

/** Hugo ignores case, and the others differ in little more. */
const fold = (key: string): string => key.toLowerCase().replace(/(?<!^)[-_]/g, '')

const inside = (value: unknown, steps: readonly string[]): unknown =>
  steps.reduce(
    (outer, step) =>
      isRecord(outer)
        ? Object.entries(outer).find(([key]) => fold(key) === fold(step))?.[1]
        : undefined,
    value,
  )

export const isScalar = (value: unknown): value is string | number | boolean =>
  value != null && typeof value !== 'object'

export class Matter {
  /** By their keys once these are mapped, with the key that the file has. */
  readonly #entries: { name: string; written: string; value: unknown; spelled: unknown }[]
  readonly #used = new Set<string>()

  constructor(
    { values, spelled }: Pick<FrontMatter, 'values' | 'spelled'>,
    keys: ReadonlyMap<string, string> = new Map(),
  ) {
    const entries = Object.entries(values).flatMap(([written, value]) => {
      const name = keys.get(written.toLowerCase()) ?? written
      return name ? { name, written, value, spelled: (spelled as Stored)[written] } : []
    })
    // A key that is mapped to a name comes before the one that has it.
    this.#entries = entries.sort(
      (a, b) => Number(a.name === a.written) - Number(b.name === b.written),
    )
  }

  /** The first of these that has a value. One within another is written `sidebar.order`. */
  find(...paths: string[]): { written: string; value: unknown; spelled: unknown } | undefined {
    for (const path of paths) {
      const [name = '', ...steps] = path.split('.')
      const entry =
        this.#entries.find((each) => each.name === name) ??
        this.#entries.find((each) => fold(each.name) === fold(name))
      const value = inside(entry?.value, steps)
      if (!entry || value == null) continue
      this.#used.add([entry.written, ...steps.slice(0, 1).map(fold)].join('.'))
      return { written: entry.written, value, spelled: inside(entry.spelled, steps) ?? value }
    }
    return undefined
  }

  value(...paths: string[]): unknown {
    return this.find(...paths)?.value
  }

  /** As it is spelled. What is no text stays among those that are told. */
  text(...paths: string[]): string | undefined {
    for (const path of paths) {
      const found = this.find(path)
      if (isScalar(found?.spelled)) return String(found.spelled)
      if (found) this.putBack(found.written)
    }
    return undefined
  }

  /** Of all of these keys. */
  list(...paths: string[]): string[] {
    return paths.flatMap((path) => {
      const found = this.find(path)
      const values = [found?.spelled ?? []].flat(2)
      if (found && !values.every(isScalar)) this.putBack(found.written)
      return values.filter(isScalar).map(String).filter(Boolean)
    })
  }

  /** Whether a key says yes or no, in any of YAML's spellings. Undefined where it is empty. */
  flag(...paths: string[]): boolean | undefined {
    const value = this.value(...paths)
    return value === undefined || value === ''
      ? undefined
      : !/^(?:false|no?|off|0)$/i.test(String(value).trim())
  }

  putBack(written: string): void {
    for (const key of this.#used) if (`${key}.`.startsWith(`${written}.`)) this.#used.delete(key)
  }

  /** The keys with a value that nobody has asked for. */
  get unused(): Record<'name' | 'written', string>[] {
    return this.#entries.flatMap(({ name, written, value }) =>
      this.#used.has(written) ||
      isEmpty(value) ||
      (isRecord(value) &&
        Object.keys(value).every((key) => this.#used.has(`${written}.${fold(key)}`)))
        ? []
        : { name, written },
    )
  }
}
