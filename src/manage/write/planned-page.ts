/** One page on its way through a write: as it is submitted, as it is planned, and as it is stored. */

import type { Reference } from '../../core/schema/field.ts'
import type { PageInput } from '../../core/schema/page-input.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import type { ValuePath } from '../../core/schema/validation.ts'
import type { Issue } from '../../core/utils/errors.ts'
import type { Stored } from '../../core/utils/json.ts'

export interface Submission {
  input: PageInput
  /** Where it is in the request. The paths of its issues begin with this. */
  position: ValuePath
  /** By default the writer's. */
  author?: string
}

export interface PlannedPage extends Submission {
  previous: PageRecord | undefined
  /** The last revision at its key, or 0. */
  lastRev: number
  /** The time to store as `modified`, where that is not for the write to tell. */
  modified: number | undefined
  /** Its values once they are checked, their references still as they were written. */
  fields: Stored
  /** What those point at. */
  references: Reference[]
  media: { id: string; path: ValuePath }[]
  /** What was changed in its values on the way in. */
  notes: Issue[]
}

export interface PageWrite {
  record: PageRecord
  previous: PageRecord | undefined
  author: string
  /** Whether its draft and its schedule get the same change, as after a write to a translation, and so go on. */
  carriesDrafts?: boolean
}

/** The write to a page that was submitted. */
export interface PlannedWrite extends PageWrite {
  page: PlannedPage
  /** Whether its template, title, status and values stay as they are. */
  isSameContent: boolean
}
