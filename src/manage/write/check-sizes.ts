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

function bytesOf({ input, previous, fields }: PlannedPage): number {
  const { path, template, title, access = previous?.access } = input
  return (
    byteLength(JSON.stringify({ path, template, title, fields })) +
    (access?.length ? byteLength(JSON.stringify(access)) : 0) +
    ADDED_BYTES
  )
}

const issueAt = ({ position }: PlannedPage, message: string): Issue => ({
  path: [...position, 'fields'].join('.'),
  message,
})

const exceeding = (page: PlannedPage, bytes: number): Issue[] =>
  bytesOf(page) > bytes
    ? [issueAt(page, `A page document is at most ${megabytes(limits.documentBytes)}`)]
    : []

function sizeIssues(page: PlannedPage): Issue[] {
  const { previous, fields } = page
  if (previous && sameJson(fields, storedFields(previous))) return exceeding(page, ROW_BYTES)
  const issues = exceeding(page, limits.documentBytes)
  if (Object.values(fields).flatMap(storedBlocks).length > limits.items)
    issues.push(issueAt(page, `A page has at most ${limits.items} items`))
  return issues
}

export const checkSizes = ({ pages }: Plan): void => refuseAny(pages.flatMap(sizeIssues), 413)

/** For pages that were stored once, and so only have to fit in a row. */
export const checkRowSizes = ({ pages }: Plan): void =>
  refuseAny(
    pages.flatMap((page) => exceeding(page, ROW_BYTES)),
    413,
  )
