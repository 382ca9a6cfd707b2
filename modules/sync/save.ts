/** Saves the pages of one step together, with their tags and their redirects. */

import type { toPage } from 'flexedge/import'
import { HttpError, type PageVersion } from 'flexedge/module'
import { AUTHOR, type Run } from './run.ts'
import { recordSynced, type Synced } from './tables.ts'

export type Candidate = Awaited<ReturnType<typeof toPage>> & {
  notes: Set<string>
  /** Its row once it is saved, and if it is not. */
  row: Synced
  refused(problem: string): Synced
}

const MAX_NOTES = 50

function savedRow({ row, notes }: Candidate, { id, rev }: PageVersion): Synced {
  const more = notes.size > MAX_NOTES ? [`And ${notes.size - MAX_NOTES} more`] : []
  return {
    ...row,
    pageId: id,
    rev,
    notes: [...notes].slice(0, MAX_NOTES).concat(more).join('\n') || null,
  }
}

async function missingPages(
  { ctx, tree }: Run,
  candidates: readonly Candidate[],
): Promise<object[]> {
  const needed = [
    ...new Map(
      candidates
        .flatMap((each) => each.needed)
        .sort((a, b) => Number(!a.status) - Number(!b.status))
        .map((page) => [page.path, page]),
    ).values(),
  ]
  const found =
    needed.length > 0 ? await ctx.pages.compare(needed.map(({ path }) => ({ path }))) : []
  return needed.filter(({ path }, index) => !found[index] && !tree.files.has(path))
}

/** Returns the rows that are still to be recorded. */
export async function savePages(
  run: Run,
  candidates: readonly Candidate[],
  expected: readonly PageVersion[],
): Promise<Synced[]> {
  const { ctx, tree } = run
  const results = await ctx.pages.import(
    [...candidates.map(({ page }) => page), ...(await missingPages(run, candidates))],
    {
      author: AUTHOR,
      expected,
      upcoming: tree.files.keys(),
      with: (saved) => [
        recordSynced(
          candidates.flatMap((candidate, index) => {
            const page = saved.get(index)
            // Until its redirects are saved too, it is to be made again.
            return page
              ? {
                  ...savedRow(candidate, page),
                  ...(candidate.redirects.length > 0 && { sources: '' }),
                }
              : []
          }),
        ),
      ],
    },
  )

  const rows: Synced[] = []
  const redirected: [Candidate, PageVersion][] = []
  for (const [index, candidate] of candidates.entries()) {
    const result = results[index]
    if (result && 'problem' in result) rows.push(candidate.refused(`is refused. ${result.problem}`))
    else if (result && candidate.redirects.length > 0) redirected.push([candidate, result])
  }
  if (redirected.length === 0) return rows
  const redirects = new Map(
    redirected.flatMap(([each, { id }]) => each.redirects.map((from) => [from, { from, to: id }])),
  )
  const notes = await ctx.redirect([...redirects.values()]).catch((error) => {
    if (!(error instanceof HttpError)) throw error
    return [`Aliases are not redirected. ${error.message}`]
  })
  for (const [candidate, page] of redirected) {
    const isOwn = (note: string): boolean =>
      note.startsWith('Aliases') || candidate.redirects.some((from) => note.includes(from))
    for (const note of notes.filter(isOwn)) candidate.notes.add(note)
    rows.push(savedRow(candidate, page))
  }
  return rows
}
