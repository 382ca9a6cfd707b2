/** Takes a form's POST. */

import type { ActionContext, Page } from 'flexedge'
import type { ModuleContext, ModulePart } from 'flexedge/module'
import { HttpError } from 'flexedge/module'
import { type FormsMessages, MESSAGES } from './messages.ts'
import type { Outcome, Refusal } from './outcome.ts'
import { addressFor, HONEYPOT, keyOf } from './outcome.ts'
import type { Question } from './questions.ts'
import { FIELD_PREFIX, questionOf, tidy } from './questions.ts'
import type { Answers } from './submissions.ts'
import { insert, statusOf, toSubmission } from './submissions.ts'
import { hasTurnstile } from './turnstile.ts'
import { isPerson } from './turnstile-check.ts'
import { problemWith } from './validate.ts'

export interface Announcement {
  token: string
  to: string
  replyTo?: string
  /** The site's origin. */
  origin: string
}

interface Form {
  /** Of its block. */
  id: string
  key: string
  name: string
  notify: string
  next: Page | null
  questions: Question[]
}

const STATUSES: Record<Refusal, number> = {
  invalid: 422,
  changed: 409,
  tooMany: 429,
  challenge: 403,
  unavailable: 503,
}

/** Only among the blocks that this visitor is shown, so nobody can submit a form that is hidden from them. */
function formsOn({ blocks: lists }: ActionContext): Form[] {
  return lists.flatMap((list) => {
    const blocks = [...list]
    return blocks.flatMap(({ id, type, depth, fields }, at) => {
      if (type !== 'form') return []
      const end = blocks.findIndex((block, index) => index > at && block.depth <= depth)
      const questions = blocks
        .slice(at + 1, end < 0 ? undefined : end)
        .flatMap(({ id, type, fields }) => questionOf(id, type, fields) ?? [])
      return {
        ...(fields as Pick<Form, 'name' | 'notify' | 'next'>),
        id,
        key: keyOf(id, fields.name),
        questions,
      }
    })
  })
}

/**
 * A form that was renamed meanwhile is known by its block's id. A region's block may have the same
 * one, so it must also be the only such form that asks what was answered.
 */
function findForm(view: ActionContext, key: string): Form | undefined {
  const forms = formsOn(view)
  const answered = [...view.form.keys()].filter((name) => name.startsWith(FIELD_PREFIX))
  const renamed = forms.filter(
    ({ id, questions }) =>
      `${key}-`.startsWith(`${id}-`) &&
      answered.every((name) => questions.some((each) => each.name === name)),
  )
  return forms.find((form) => form.key === key) ?? (renamed.length === 1 ? renamed[0] : undefined)
}

/** Each label is a column of the export, so the second "Name" becomes "Name (2)". */
function numbered(answers: Answers): Answers {
  const counts = new Map<string, number>()
  return answers.map(([label, text]) => {
    const count = (counts.get(label) ?? 0) + 1
    counts.set(label, count)
    return [count > 1 ? `${label} (${count})` : label, text]
  })
}

async function store(
  view: ActionContext,
  ctx: ModuleContext,
  form: Form,
  answers: Outcome['answers'],
  { to, limit, messages }: Settings,
): Promise<Refusal | undefined> {
  const textOf = ({ name, kind }: Question): string => {
    const given = answers.get(name) ?? []
    return kind === 'checkbox'
      ? ctx.translate(given.length > 0 ? messages.yes : messages.no)
      : given.join('\n')
  }
  const submission = await toSubmission(
    ctx,
    view.request,
    form.name,
    view.page.path,
    numbered(form.questions.map((question) => [question.label, textOf(question)])),
  )

  // A repeat is known first, since its Turnstile token is spent.
  let status = await statusOf(ctx, submission, limit)
  if (status === 'new') {
    const isLetIn = !hasTurnstile(ctx.env) || (await isPerson(ctx.env, view))
    const recipient = form.notify || to
    if (!recipient)
      console.warn(
        `Nobody is told of submissions to the form "${form.name}": it has no address, and forms() no "to"`,
      )
    const replyTo = form.questions
      .filter(({ kind }) => kind === 'email')
      .map(textOf)
      .find(Boolean)
    const jobs = recipient
      ? [
          ctx.queue('announce').add({
            token: submission.token,
            to: recipient,
            replyTo,
            origin: view.absolute(''),
          } satisfies Announcement),
        ]
      : []
    if (isLetIn) await ctx.db.write([insert(submission, limit), ...jobs])
    status = await statusOf(ctx, submission, limit)
    if (!isLetIn && status !== 'stored') return 'challenge'
  }
  return status === 'stored' ? undefined : 'tooMany'
}

interface Settings {
  to: string | undefined
  limit: number
  messages: FormsMessages
}

async function submit(
  view: ActionContext,
  ctx: ModuleContext,
  settings: Settings,
): Promise<Outcome | undefined> {
  const key = new URL(view.request.url).searchParams.get('form')
  if (key === null) return undefined
  const form = findForm(view, key)
  if (!form && view.form.has(HONEYPOT))
    throw new HttpError(409, view.translate(settings.messages.gone))
  if (!form) return undefined

  const textsOf = (name: string): string[] => [
    ...new Set(
      view.form.getAll(name).flatMap((value) => (typeof value === 'string' && tidy(value)) || []),
    ),
  ]
  const answers = new Map(form.questions.map(({ name }) => [name, textsOf(name)]))
  const problems = new Map(
    form.questions.flatMap((question) => {
      const problem = problemWith(question, answers.get(question.name) ?? [])
      return problem ? [[question.name, problem] as const] : []
    }),
  )
  const isChanged = [...view.form].some(
    ([name, value]) => name.startsWith(FIELD_PREFIX) && !answers.has(name) && value,
  )

  let refusal: Refusal | undefined
  // A program that fills in everything is thanked like anyone, and so learns nothing.
  if (textsOf(HONEYPOT).length > 0)
    console.warn(
      `A submission to the form "${form.name}" has filled in the honeypot, and is not stored`,
    )
  else if (isChanged || problems.size > 0) refusal = isChanged ? 'changed' : 'invalid'
  else {
    refusal = await store(view, ctx, form, answers, settings).catch((error) => {
      console.error(`A submission to the form "${form.name}" could not be stored:`, error)
      return 'unavailable' as const
    })
  }

  if (refusal) view.setStatus(STATUSES[refusal])
  else if (form.next?.hasUrl) view.redirect(form.next.url, 303)
  // The 404 page, and one that only includes the form, do not know its parameters, and so thank in this answer.
  else if (view.page.hasUrl && view.query.has('form'))
    view.redirect(addressFor(view, 'sent', form.key), 303)
  return { form: form.key, refusal, answers, problems }
}

export function submitAction(
  to: string | undefined,
  limit: number,
  given?: Partial<FormsMessages>,
): ModulePart<'action'> {
  const settings = {
    to,
    limit: Math.min(limit, Number.MAX_SAFE_INTEGER),
    messages: { ...MESSAGES, ...given },
  }
  return { action: (view, ctx) => submit(view, ctx, settings) }
}
