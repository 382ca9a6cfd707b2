import type { Content } from '../protocol/pages.ts'
import { own, type Stored } from '../utils/json.ts'
import type { AccessRule } from './access.ts'
import type { Fields } from './field.ts'
import type { Status } from './page-input.ts'
import { storedBlocks } from './stored-blocks.ts'

/** A page as the store holds it. */
export interface PageRecord {
  id: number
  parentId: number | null
  key: string
  template: string
  title: string
  status: Status
  /** Its own grants, without what it inherits. */
  access: readonly string[]
  /** Whether those without access get no sign of it, nor of the pages below it. It then has an `access`. */
  concealed: boolean
  sort: number
  rev: number
  created: number
  modified: number
  /** When it first left the status `unpublished`. */
  published: number | null
  /** The id of the original, which may be gone, where it is a translation. */
  translationOf: number | null
  /** The last revision of the original that it was in step with; 0 while it still is. */
  outdatedSince: number
  childCount: number
  /** The values of all but its blocks fields. */
  fields: Stored
  /** The values of its blocks fields, which are large and so loaded only where they are shown. */
  blocks?: Stored
}

export interface LoadedRecord extends PageRecord {
  /** Whether the pages that it references were loaded with it. */
  linked: boolean
  /** How many references lie between it and the pages that were asked for. */
  hops?: number
  /** Whether the pages that it references were left out only because they are so many. */
  isPruned?: boolean
  /** Whether some of its fields are `OMITTED`. */
  isTrimmed?: boolean
  /** What a visitor must meet to see it, inherited rules too. Absent where it is public. */
  rules?: readonly AccessRule[]
  /** The key of the nearest page that conceals it, which may be its own. */
  concealedAt?: string
  /** The key by which it was asked for, if it has moved from there. */
  formerKey?: string
  /** The keys that it has left and that no page has taken since. Code that names one means this page. */
  formerKeys?: readonly string[]
}

export const storedFields = (record: Pick<PageRecord, 'fields' | 'blocks'>): Stored => ({
  ...record.fields,
  ...record.blocks,
})

export const contentOf = (record: PageRecord): Content => ({
  template: record.template,
  title: record.title,
  fields: storedFields(record),
})

export function splitFields(
  declared: Fields,
  values: Stored,
): Required<Pick<PageRecord, 'fields' | 'blocks'>> {
  const fields: Stored = {}
  const blocks: Stored = {}
  for (const [name, value] of Object.entries(values)) {
    const isBlocks =
      storedBlocks(value).length > 0 && (own(declared, name)?.type ?? 'flex') === 'flex'
    if (isBlocks) blocks[name] = value
    else fields[name] = value
  }
  return { fields, blocks }
}
