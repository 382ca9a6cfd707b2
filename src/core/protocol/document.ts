import { unstamped, versionIn } from '../schema/page-version.ts'
import { type PageRecord, storedFields } from '../schema/record.ts'
import { pathOf } from '../url/path.ts'
import { formatTimestamp } from '../utils/time.ts'
import type { PageDocument } from './pages.ts'

export const linkOf = ({
  translationOf,
  outdatedSince,
}: PageRecord): Pick<PageDocument, 'translationOf' | 'outdatedSince'> => ({
  ...(translationOf && { translationOf }),
  ...(outdatedSince > 0 && { outdatedSince }),
})

export function toDocument(record: PageRecord): PageDocument {
  const { id, rev, key, template, title, status, sort, published } = record
  const dates = {
    created: formatTimestamp(record.created),
    modified: formatTimestamp(record.modified),
  }
  return {
    id,
    rev,
    path: pathOf(key),
    template,
    title,
    status,
    access: [...record.access],
    ...(record.concealed && { concealed: true }),
    sort,
    ...dates,
    published: published === null ? null : formatTimestamp(published),
    ...linkOf(record),
    ...(versionIn(record.fields) > 1 && { version: versionIn(record.fields) }),
    fields: unstamped(storedFields(record)),
  }
}
