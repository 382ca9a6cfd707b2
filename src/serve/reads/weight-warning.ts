import { limits, megabytes } from '../../core/config/limits.ts'
import type { LoadedRecord } from '../../core/schema/record.ts'

/** Names the fields that make up most of these pages. */
export function warnOfWeight(path: string, records: readonly LoadedRecord[]): void {
  const sizes = new Map<string, number>()
  for (const { fields, blocks } of records) {
    for (const [name, value] of Object.entries({ ...fields, ...blocks }))
      sizes.set(name, (sizes.get(name) ?? 0) + JSON.stringify(value).length)
  }
  const heaviest = [...sizes]
    .sort(([, a], [, b]) => b - a)
    .slice(0, 3)
    .map(([name, size]) => `"${name}" (${Math.round(size / 1024)} KB)`)
  console.warn(
    `${path} loads over ${megabytes(limits.loadBytes)} from ${records.length} pages, most of it in ${heaviest.join(', ')}. List fewer pages, or keep long text in a blocks field.`,
  )
}
