/** What people can ask of the sync, by its routes or on its screen. */

import { HttpError, type ModuleContext } from 'flexedge/module'
import { GitHub, type GitHubError, type Repository } from './github.ts'
import type { Link, SyncStatus } from './link.ts'
import { countPages, forgetAll, notes, problems, readValue, setValue } from './tables.ts'
import { tokenWarning } from './token.ts'

/**
 * The queue's jobs. `retry` also takes up files that failed before, and `overwrite` replaces pages
 * that were edited. `locate` only asks whether the repository has a new name.
 */
export type SyncRequest = 'push' | 'retry' | 'overwrite' | 'locate'

export const readLink = ({ db }: ModuleContext): Promise<Link | undefined> => readValue(db, 'link')

export async function readStatus(ctx: ModuleContext): Promise<SyncStatus> {
  const { db, queue } = ctx
  const [link = null, finished, { pending, error }, pages, rows, noted] = await Promise.all([
    readLink(ctx),
    readValue<number>(db, 'finished'),
    queue('sync').status(),
    countPages(db),
    db.read(problems()),
    db.read(notes()),
  ])
  return {
    link,
    running: pending > 0,
    error,
    warning: link && tokenWarning(ctx.env),
    finished:
      finished === undefined ? null : new Date(finished).toISOString().replace('.000Z', 'Z'),
    pages,
    problems: rows.map(({ file, message }) => ({ file, message })),
    notes: noted.flatMap(({ file, message }) =>
      message.split('\n').map((line) => ({ file, message: line })),
    ),
  }
}

export async function syncNow(ctx: ModuleContext, request: SyncRequest): Promise<void> {
  if (!(await readLink(ctx))) throw new HttpError(409, 'No repository is linked')
  await ctx.db.write([ctx.queue('sync').add(request)])
}

async function checkLink(
  { pages, schema }: ModuleContext,
  { path, template, tags, keys = [] }: Link,
): Promise<void> {
  const issues: { path: string; message: string }[] = []
  const parent = path.replace(/[^/]+\/$/, '')
  if (parent !== path && !(await pages.get(parent)))
    issues.push({
      path: 'path',
      message: `The parent page ${parent} does not exist: create it first`,
    })
  const names = schema().templates.map(({ name }) => name)
  if (template && !names.includes(template))
    issues.push({
      path: 'template',
      message: `Unknown template: expected one of ${names.map((name) => `"${name}"`).join(', ')}`,
    })
  issues.push(...(await import('./mappings.ts')).mappingIssues(tags, keys))
  const [first] = issues
  if (first) throw new HttpError(422, `${first.path}: ${first.message}`, issues)
}

const forget = ({ queue }: ModuleContext) => [...forgetAll(), queue('sync').clear()]

/** Whether a name leads to the repository that is linked, which may have been renamed. */
async function sameRepository(
  { db, env }: ModuleContext,
  old: Link,
  name: string,
): Promise<Repository | undefined> {
  const known = await readValue<Repository>(db, 'repository')
  if (known?.name.toLowerCase() !== old.repository.toLowerCase()) return undefined
  const found = await new GitHub(env, name).identify().catch((error: GitHubError) => {
    // Guessing that it is another would make the sync forget its pages.
    if (error.status !== 404) throw new HttpError(502, error.message)
  })
  return found && found.id === known.id ? found : undefined
}

/** The pages of another folder stay, as pages that the sync did not make. */
export async function linkRepository(ctx: ModuleContext, link: Link): Promise<void> {
  const [old] = await Promise.all([readLink(ctx), checkLink(ctx, link)])
  const isSamePlace = old?.folder === link.folder && old.path === link.path
  const hasSameName = old?.repository.toLowerCase() === link.repository.toLowerCase()
  const moved =
    isSamePlace && !hasSameName ? await sameRepository(ctx, old, link.repository) : undefined
  await ctx.db.write([
    ...(isSamePlace && (hasSameName || moved) ? [] : forget(ctx)),
    ...(moved ? [setValue('repository', moved)] : []),
    setValue('link', { ...link, repository: moved?.name ?? link.repository }),
    ctx.queue('sync').add('retry'),
  ])
}

export async function unlinkRepository(ctx: ModuleContext): Promise<void> {
  await ctx.db.write(forget(ctx))
}

export const listBranches = ({ env }: ModuleContext, repository: string): Promise<string[]> =>
  new GitHub(env, repository)
    .branches()
    .catch((error: Error) => Promise.reject(new HttpError(502, error.message)))
