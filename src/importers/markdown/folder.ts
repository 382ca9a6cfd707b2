import type { NoteKind } from '../../core/protocol/import-notes.ts'
import type { SiteDescription } from '../../core/schema/describe.ts'

/** What its place in the folder says of a page. */
export interface Placement {
  /** For a file such as `name.de.md`: the key of the page that it translates, and its path without the language. */
  original?: string
  plainFile?: string
  /** From a table of contents. */
  title?: string
  sort?: number
  /** Why it is not published. */
  whyDraft?: string
  hasChildren?: boolean
  /** The key of the page below which tags go, unless their field names one. */
  tagsKey?: string
  isJekyll?: boolean
  /** Jekyll's pattern for the addresses of posts. */
  permalink?: string
}

/** What lies around a file. */
export interface Folder extends Placement {
  site: Pick<SiteDescription, 'templates' | 'timeZone'>
  /** For files that name none. */
  template?: string
  /** That of the page above, whose rules for children then count. */
  parentTemplate?: string
  tags: ReadonlyMap<string, string>
  keys?: ReadonlyMap<string, string>
  encoding?: string
  /** The key of the page that a path means: one in the folder, an address from `/`, or with `*\/` a name anywhere. */
  page(path: string): string | undefined
  /** The printed id of the target that a fragment means on a page. */
  anchor(key: string, fragment: string): string | undefined
  /** The same as `page` for an image or another file, which returns its path in the folder. */
  file(path: string): string | undefined
  /** Returns a file's id. */
  upload(file: string): Promise<string>
  /** Hears of what is not carried over. */
  note(kind: NoteKind, message: string, line?: number): void
}
