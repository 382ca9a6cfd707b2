/**
 * Tokens in a page's entry of the index that say where the page stands. By them a search passes over what it
 * must not find, and reads no row for it. They are the page's own, so restricting a branch changes none below it.
 */

import type { PageRecord } from '../schema/record.ts'
import type { Site } from '../schema/site.ts'

/** No word has the first sign. The index would split a name at others, and ignore its case. */
const mark = (kind: string, name: string | number = ''): string =>
  `§${kind}${String(name).replace(/[^a-z\d]/g, (sign) => `·${sign.charCodeAt(0)}·`)}`

export const marks = {
  language: (code: string): string => mark('l', code),
  template: (name: string): string => mark('t', name),
  parent: (id: number): string => mark('p', id),
  restricted: '§r',
  concealed: '§c',
  hasPublicText: '§e',
}

export const marksOf = ({ languages }: Site, record: PageRecord): string =>
  [
    marks.language(languages.at(record.key).code),
    marks.template(record.template),
    marks.parent(record.parentId ?? 0),
    ...(record.access.length > 0 ? [marks.restricted] : []),
    ...(record.concealed ? [marks.concealed] : []),
  ].join(' ')
