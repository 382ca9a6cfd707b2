/** The table of submissions. */

import type { ModuleContext } from 'flexedge/module'
import { clientNetwork, type Sql, sql } from 'flexedge/module'

/** The rate limit counts within this, and the same answers within it are one submission. */
const WINDOW_MS = 10 * 60_000
const DAY_MS = 24 * 60 * 60_000

/** For the filters, since SQLite knows the case of ASCII letters only. */
export const fold = (text: string): string => text.trim().normalize().toLowerCase()

export type Answers = [label: string, text: string][]

export interface Submission {
  /** Random, so that its job can name it before it has an id. */
  token: string
  form: string
  page: string
  answers: Answers
  sender: string
  digest: string
}

async function keyedHash({ env }: ModuleContext, parts: readonly unknown[]): Promise<string> {
  const bytes = new TextEncoder().encode(JSON.stringify([env.ADMIN_TOKEN, ...parts]))
  return new Uint8Array(await crypto.subtle.digest('SHA-256', bytes), 0, 16).toHex()
}

export async function toSubmission(
  ctx: ModuleContext,
  request: Request,
  form: string,
  page: string,
  answers: Answers,
): Promise<Submission> {
  const [sender, digest] = await Promise.all([
    keyedHash(ctx, [clientNetwork(request)]),
    keyedHash(ctx, [form, page, answers]),
  ])
  return { token: crypto.randomUUID(), form, page, answers, sender, digest }
}

const recent = ({ sender, digest }: Submission): Sql<{ count: number; repeats: number }> => sql`
  SELECT count(*) AS count, count(*) FILTER (WHERE digest = ${digest}) AS repeats
  FROM form_submissions WHERE sender = ${sender} AND created > ${Date.now() - WINDOW_MS}`

export async function statusOf(
  { db }: ModuleContext,
  submission: Submission,
  limit: number,
): Promise<'stored' | 'tooMany' | 'new'> {
  const [{ count = 0, repeats = 0 } = {}] = await db.read(recent(submission))
  return repeats > 0 ? 'stored' : count >= limit ? 'tooMany' : 'new'
}

/** It asks the same again, since two requests may both have found it new. */
export const insert = (submission: Submission, limit: number): Sql => {
  const { token, form, page, answers, sender, digest } = submission
  return sql`INSERT INTO form_submissions (token, created, form, page, answers, form_words, words, sender, digest)
    SELECT ${token}, ${Date.now()}, ${form}, ${page}, ${answers}, ${fold(form)}, ${fold(answers.map(([, text]) => text).join('\n'))}, ${sender}, ${digest}
    FROM (${recent(submission)}) WHERE repeats = 0 AND count < ${limit}`
}

export async function readSubmission(
  { db }: ModuleContext,
  where: Sql,
): Promise<{ form: string; page: string; text: string } | undefined> {
  const [row] = await db.read(
    sql<{
      form: string
      page: string
      answers: string
    }>`SELECT form, page, answers FROM form_submissions WHERE ${where}`,
  )
  const answers: Answers = JSON.parse(row?.answers ?? '[]')
  // Indented, so that an answer cannot pass for a further question.
  return (
    row && {
      ...row,
      text: answers
        .map(([label, text]) => `${label}\n${(text || '–').replace(/^/gm, '  ')}`)
        .join('\n\n'),
    }
  )
}

export async function prune({ db }: ModuleContext, days: number): Promise<void> {
  const isExpired = sql`created < ${Math.max(Date.now() - days * DAY_MS, 0)}`
  const isCounted = sql`INDEXED BY form_submissions_by_sender WHERE sender IS NOT NULL AND created < ${Date.now() - WINDOW_MS}`
  // A read first, since it runs each minute and a write is logged.
  const due = await db.read(
    sql`SELECT 1 FROM form_submissions WHERE ${isExpired} UNION ALL SELECT 1 FROM form_submissions ${isCounted} LIMIT 1`,
  )
  if (due.length === 0) return
  await db.write([
    sql`DELETE FROM form_submissions WHERE ${isExpired}`,
    sql`UPDATE form_submissions SET sender = NULL, digest = NULL WHERE id IN (SELECT id FROM form_submissions ${isCounted})`,
  ])
}
