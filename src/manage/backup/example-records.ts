import type { BackupKind, ExtraKind } from '../../core/protocol/backup.ts'

const time = '2027-01-04T09:00:00Z'
const content = { template: 'page', title: 'About', fields: {} }
const saved = { page: 12, saved: time, author: 'Ada', content }

/** One record of each kind, for the examples in the API's description. */
export const EXAMPLE_RECORDS: Record<BackupKind | ExtraKind, object> = {
  revisions: { ...saved, rev: 1, status: 'published' },
  drafts: { ...saved, baseRev: 1, version: 'v1' },
  schedules: { ...saved, at: time, status: 'published', version: 'v1', problem: null },
  redirects: { page: 12, path: '/about-us/' },
  trash: {
    ...content,
    id: 12,
    root: 12,
    parent: 1,
    path: '/about/',
    redirects: [],
    trashed: time,
    author: 'Ada',
    status: 'published',
    access: [],
    inherited: [],
    sort: 0,
    rev: 1,
    created: time,
    modified: time,
    published: time,
  },
  users: { id: 2, email: 'ada@example.com', name: 'Ada', roles: ['editor'], password: null },
  tokens: { hash: 'HASH', name: 'Newsletter', scope: 'read', created: time },
}
