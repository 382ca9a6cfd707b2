/** What an import writes after its pages: redirects and schedules. Undoing it removes both. */

import type { Note } from '../../core/protocol/import-notes.ts'
import { importedDraft } from '../../core/protocol/operations.ts'
import type { PageDocument, PageSummary, PageWithDraft } from '../../core/protocol/pages.ts'
import type { SavedRedirects } from '../../core/protocol/redirects.ts'
import type { Issue } from '../../core/utils/errors.ts'
import { inGroups } from '../../core/utils/groups.ts'
import type { Schedule } from '../../importers/shared/source.ts'
import type { WrittenRedirect } from '../../importers/shared/written-page.ts'
import { type Client, Refused } from '../client.ts'
import { progress } from '../progress.ts'

const REDIRECTS_IN_A_REQUEST = 2_000

/** One that the site refuses is told, and holds up no other. */
export async function sendRedirects(
  client: Client,
  all: readonly WrittenRedirect[],
  id: number,
): Promise<Note[]> {
  const notes: Note[] = []
  for (let redirects of inGroups(all, REDIRECTS_IN_A_REQUEST)) {
    progress('Saving redirects')
    const at = (path: string): WrittenRedirect | undefined => redirects[Number(path.split('.')[1])]
    const tell = ({ path, message }: Issue): void =>
      void notes.push({ kind: 'redirect', place: at(path)?.from ?? '', message })
    while (redirects.length > 0) {
      try {
        const saved = await client.call<SavedRedirects>('POST', '/redirects/import', {
          redirects,
          replace: false,
          import: id,
        })
        // The targets are known to be there, though a feed is no page.
        saved.notes.filter(({ path }) => path.endsWith('.from')).forEach(tell)
        break
      } catch (error) {
        const issues = error instanceof Refused ? error.issues.filter(({ path }) => at(path)) : []
        if (issues.length === 0) throw error
        issues.forEach(tell)
        const refused = new Set(issues.map(({ path }) => at(path)))
        redirects = redirects.filter((each) => !refused.has(each))
      }
    }
  }
  return notes
}

const isImported = (version: string): boolean => /^import-\d+$/.test(version)

/** What an earlier import has scheduled may have become a draft since. `paths` are those of the source's pages that do not wait. */
export async function endSchedules(client: Client, paths: ReadonlySet<string>): Promise<Note[]> {
  const notes: Note[] = []
  const { pages } = await client.call<{ pages: PageSummary[] }>('GET', '/drafts')
  for (const { id, path } of pages.filter((page) => paths.has(page.path))) {
    const { draft } = await client.call<PageWithDraft>('GET', `/drafts/${id}`)
    if (!draft || !isImported(draft.version)) continue
    await client.call('DELETE', `/drafts/${id}?version=${draft.version}`)
    notes.push({ kind: 'other', place: path, message: 'It is no longer scheduled' })
  }
  return notes
}

/** An editor's own draft stays as it is. */
export async function sendSchedules(
  client: Client,
  schedules: readonly Schedule[],
  importId: number,
): Promise<Note[]> {
  const notes: Note[] = []
  const version = importedDraft(importId)
  for (const { path, at } of schedules) {
    const {
      id,
      rev,
      template,
      title,
      fields,
      version: fieldsVersion,
    } = await client.call<PageDocument>('GET', `/pages${encodeURI(path)}`)
    const { draft } = await client.call<PageWithDraft>('GET', `/drafts/${id}`)
    const isOurs = !draft || isImported(draft.version)
    if (isOurs && !(draft?.schedule?.at === at && !draft.schedule.problem)) {
      const content = { template, title, fields, version: fieldsVersion }
      await client.call('PUT', `/drafts/${id}`, {
        version,
        replaces: [draft?.version ?? null, version],
        baseRev: rev,
        content,
      })
      await client.call('POST', `/drafts/${id}/publish`, { version, at })
    }
    notes.push({
      kind: 'unpublished',
      place: path,
      message: isOurs ? `It is scheduled for ${at}` : 'It is not scheduled, since it has a draft',
    })
  }
  return notes
}
