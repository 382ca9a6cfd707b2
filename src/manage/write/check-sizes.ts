import { limits, megabytes } from '../../core/config/limits.ts'
import { storedFields } from '../../core/schema/record.ts'
import { storedBlocks } from '../../core/schema/stored-blocks.ts'
import { byteLength } from '../../core/utils/bytes.ts'
import type { Issue } from '../../core/utils/errors.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import { sameJson } from '../../core/utils/json.ts'
import type { Plan } from './plan.ts'
import type { PlannedPage } from './planned-page.ts'

/** What the API adds to a page, which must still fit when it is sent back. */
const ADDED_BYTES = 210

/** What a row of D1 holds. A stored page may have grown past the limit as its blocks were upgraded. */
const ROW_BYTES = 1_800_000

function isLargerThan({ input, previous, fields }: PlannedPage, bytes: number): boolean {
  const { path, template, title, access = previous?.access } = input
  const json =
    JSON.stringify({ path, template, title, fields }) +
    (access?.length ? JSON.stringify(access) : '')
  // A character takes at most three bytes, so most pages need no encoding.
  return json.length * 3 + ADDED_BYTES > bytes && byteLength(json) + ADDED_BYTES > bytes
}

const issueAt = ({ position }: PlannedPage, message: string): Issue => ({
  path: [...position, 'fields'].join('.'),
  message,
})

const exceeding = (page: PlannedPage, bytes: number): Issue[] =>
  isLargerThan(page, bytes)
    ? [issueAt(page, `A page document is at most ${megabytes(limits.documentBytes)}`)]
    : []

function sizeIssues(page: PlannedPage): Issue[] {
  const { previous, fields } = page
  if (previous && sameJson(fields, storedFields(previous))) return exceeding(page, ROW_BYTES)
  const issues = exceeding(page, limits.documentBytes)
  const blocks = Object.values(fields).reduce<number>(
    (sum, value) => sum + storedBlocks(value).length,
    0,
  )
  if (blocks > limits.blocks)
    issues.push(issueAt(page, `A page has at most ${limits.blocks} blocks`))
  return issues
}

export const checkSizes = ({ pages }: Plan): void => refuseAny(pages.flatMap(sizeIssues), 413)

/** For pages that were stored once, and so only have to fit in a row. */
export const checkRowSizes = ({ pages }: Plan): void =>
  refuseAny(
    pages.flatMap((page) => exceeding(page, ROW_BYTES)),
    413,
  )
