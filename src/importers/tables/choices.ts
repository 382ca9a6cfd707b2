/** What people can change of the detection: in a small file, and from there in the templates' `importFrom`. */
import * as v from 'valibot'
import { STATUSES } from '../../core/schema/page-input.ts'
import { Failure } from '../../core/utils/failure.ts'
import { COLUMN_TYPES } from './detect.ts'

const PLAIN_TYPES = COLUMN_TYPES.filter((type) => type !== 'reference')

/** A type, with what settles it: `date dmy`, `number comma`, `reference authors` or `reference authors(code)`. */
const columnSchema = v.pipe(
  v.string(),
  v.regex(
    new RegExp(
      `^(?:${PLAIN_TYPES.join('|')}|date(?:time)? (?:dmy|mdy)|(?:number|integer) (?:point|comma)|reference .+)$`,
    ),
    `Expected one of ${PLAIN_TYPES.join(', ')}, or such as "date dmy", "number comma" or "reference authors"`,
  ),
)
const names = v.pipe(
  v.union([v.string(), v.array(v.string())]),
  v.transform((given) => [given].flat()),
)

const tableSchema = v.strictObject(
  {
    /** `join` makes a list of pages of a table that only links two others. */
    as: v.optional(v.picklist(['pages', 'join', 'skip'])),
    title: v.optional(names),
    key: v.optional(names),
    status: v.optional(v.picklist(STATUSES)),
    columns: v.optional(v.record(v.string(), columnSchema)),
  },
  'Expected "as", "title", "key", "status" or "columns"',
)
export type TableChoices = v.InferOutput<typeof tableSchema>

const choicesSchema = v.record(v.string(), tableSchema)
export type Choices = Record<string, TableChoices>

export function parseChoices(given: unknown, origin: string): Choices {
  const { success, output, issues } = v.safeParse(choicesSchema, given)
  if (success) return output
  throw new Failure(
    `${origin} has choices that are not understood:`,
    issues.map((issue) => `${v.getDotPath(issue) ?? ''}: ${issue.message}`),
  )
}
