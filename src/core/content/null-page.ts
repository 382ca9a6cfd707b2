import type { LoadedRecord } from '../schema/record.ts'
import { Page } from './page.ts'
import { PageList } from './page-list.ts'

/** Stands in for no page: its id is 0, and all else is empty. */
export function nullPage(): Page {
  const none = (): PageList => new PageList([], { reference: () => undefined })
  const record = {
    id: 0,
    parentId: null,
    key: '',
    template: '',
    title: '',
    status: 'unpublished',
    sort: 0,
  } as LoadedRecord
  return Object.defineProperties(new Page(record, undefined as never), {
    created: { value: new Date(0) },
    modified: { value: new Date(0) },
    published: { value: null },
    hasUrl: { value: false },
    fields: { value: {} },
    parents: { get: none },
    language: { value: '' },
    translations: { get: none },
    children: { value: async () => none() },
    references: { value: async () => none() },
    referencesByField: { value: async () => ({}) },
  })
}
