import { field } from 'flexedge'
import { action, identifier, inArray, type Sql, screen, sql } from 'flexedge/module'
import { fold, readSubmission } from './submissions.ts'

/** D1 returns 100 columns, and accepts as many parameters. */
const MAX_QUESTIONS = 80

const FIXED = { form: 'Form', created: { label: 'Sent', type: 'date' }, page: 'Page' } as const

/** A line for each of the first answers. "Read" has them whole. */
const SUMMARY = sql`(SELECT group_concat(iif(length(line) > 100, substr(line, 1, 100) || '…', line), char(10)) FROM (
  SELECT (value ->> 0) || ': ' || replace(value ->> 1, char(10), ' ') AS line
  FROM json_each(answers) WHERE value ->> 1 <> '' LIMIT 4))`

const passes = ({ form, text }: { form: string; text: string }): Sql =>
  sql`instr(form_words, ${fold(form)}) AND instr(words, ${fold(text)})`

export const submissionsScreen = (days: number) =>
  screen({
    name: 'submissions',
    title: 'Submissions',
    icon: 'mail',
    empty: 'Nobody has sent a form yet.',
    filters: { form: field.text('Form'), text: field.text('Answers contain') },
    async columns({ db, filters, isExport }) {
      const { form, created, page } = FIXED
      if (!isExport) return { form, summary: 'Answers', created, page }
      // A column for each question, the latest form's first.
      const labels = await db.read(sql<{ label: string }>`
        SELECT value ->> 0 AS label FROM form_submissions AS sent, json_each(answers) WHERE ${passes(filters)}
        GROUP BY label ORDER BY max(sent.id) DESC, min(key) LIMIT ${MAX_QUESTIONS + 1}`)
      const asked = labels
        .slice(0, MAX_QUESTIONS)
        .map(({ label }, index) => [`answer${index}`, label])
      return {
        ...FIXED,
        ...Object.fromEntries(asked),
        ...(labels.length > MAX_QUESTIONS && { others: 'Other answers' }),
      }
    },
    rows({ filters, columns }) {
      const labels = columns.flatMap(({ name, label }) =>
        name.startsWith('answer') ? String(label) : [],
      )
      const cells = labels.reduce(
        (earlier, label, index) =>
          sql`${earlier}, (SELECT group_concat(value ->> 1, char(10)) FROM json_each(answers) WHERE value ->> 0 = ${label}) AS ${identifier(`answer${index}`)}`,
        sql`(SELECT group_concat((value ->> 0) || ': ' || (value ->> 1), char(10)) FROM json_each(answers) WHERE value ->> 0 NOT IN ${inArray(labels)}) AS others`,
      )
      return sql`SELECT id, form, created, page, ${SUMMARY} AS summary, ${cells} FROM form_submissions WHERE ${passes(filters)}`
    },
    async summary({ db, filters }) {
      const [row] = await db.read(
        sql<{
          count: number
        }>`SELECT count(*) AS count FROM form_submissions WHERE ${passes(filters)}`,
      )
      return {
        Submissions: row?.count,
        'Deleted after': Number.isFinite(days) ? `${days} days` : null,
      }
    },
    rowActions: {
      show: action({
        label: 'Read',
        icon: 'file-text',
        async run(ctx) {
          const found = await readSubmission(ctx, sql`id = ${ctx.id}`)
          return found
            ? action({ label: 'Submission', confirm: found.text, submit: 'Done', run() {} })
            : 'It has been deleted'
        },
      }),
      delete: action({
        label: 'Delete',
        icon: 'trash',
        confirm: 'This cannot be undone.',
        run: ({ db, id }) => db.write([sql`DELETE FROM form_submissions WHERE id = ${id}`]),
      }),
    },
  })
