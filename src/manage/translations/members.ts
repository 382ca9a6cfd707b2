import type { PageRecord } from '../../core/schema/record.ts'
import type { ValidationOptions } from '../../core/schema/validation.ts'
import type { PlannedPage } from '../write/planned-page.ts'

/** A page of a set of translations, as the write will leave it. */
export interface Member
  extends Pick<
    PageRecord,
    'id' | 'key' | 'template' | 'translationOf' | 'outdatedSince' | 'fields'
  > {
  isTrashed: boolean
  /** Absent for one that the write makes. */
  stored?: StoredMember
  /** For one of the write's own pages. */
  planned?: PlannedPage
}

export type StoredMember = Omit<Member, 'stored' | 'planned'> & { rev: number; bytes?: number }

/** The sets that a write bears on. */
export interface TranslationSets {
  stored: StoredMember[]
  /** Empty until the sets are reconciled. */
  members: Member[]
  /** Those that the write's pages were validated with. */
  options: ValidationOptions
}
