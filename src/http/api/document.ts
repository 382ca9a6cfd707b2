import { type PageRecord, storedFields } from '../../content/record.ts'
import { Refusal } from '../../refusal.ts'
import type { Status } from '../../schema/page-input.ts'
import { formatMoment, type Stored } from '../../schema/values.ts'
import type { Precondition } from '../../store/transaction.ts'
import { pathOf } from '../../url/path.ts'
import { listsTag } from '../entity-tags.ts'

/** A page as the API gives it. */
export interface PageDocument {
  id: number
  rev: number
  path: string
  template: string
  title: string
  status: Status
  sort: number
  created: string
  modified: string
  fields: Stored
}

export function toDocument(record: PageRecord): PageDocument {
  const { id, rev, key, template, title, status, sort } = record
  const dates = { created: formatMoment(record.created), modified: formatMoment(record.modified) }
  return {
    id,
    rev,
    path: pathOf(key),
    template,
    title,
    status,
    sort,
    ...dates,
    fields: storedFields(record),
  }
}

export const revisionTag = (record: PageRecord): string => `"${record.rev}"`

export function preconditionOf({ headers }: Request): Precondition {
  const wanted = headers.get('If-Match')
  const unwanted = headers.get('If-None-Match')
  return (current) => {
    const tag = current && revisionTag(current)
    const state = tag ? `the page is at revision ${tag}` : 'the page does not exist'
    if (wanted !== null && !(tag && listsTag(wanted, tag))) {
      throw new Refusal(412, `If-Match is ${wanted}, but ${state}`)
    }
    if (unwanted !== null && tag && listsTag(unwanted, tag)) {
      throw new Refusal(412, `If-None-Match is ${unwanted}, but ${state}`)
    }
  }
}
