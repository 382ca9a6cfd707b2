/** A backup is JSON Lines: a header, records of one key each, and a last line that counts them. */

import type { Focus } from '../../core/media/names.ts'

export const HEADER = { format: 'flexedge', version: 3 }

/** Version 1 has no `site`, `access` or `published`, and none of what `--all` adds. Version 2 has no `uid` or `concealed`. */
export const READ_VERSIONS = [1, 2, 3]

export interface MediumRecord {
  id: string
  name: string
  alt: string
  focus?: Focus
  created: string
  /** Whether a restricted page or a protected block has used it. */
  restricted?: boolean
  /** Absent for a file that is no image, whose bytes follow as `parts`. */
  base64?: string
}

export interface PartRecord {
  id: string
  base64: string
}
