import type { Note } from '../../core/protocol/import-notes.ts'
import type { Import, ImportResult } from '../../core/protocol/operations.ts'
import type { SiteDescription } from '../../core/schema/describe.ts'
import { mentionsIn } from '../../core/schema/mentions.ts'
import { keyOf, parentKey } from '../../core/url/path.ts'
import { inGroups } from '../../core/utils/groups.ts'
import { mediaUrl } from '../../importers/shared/media-url.ts'
import { type ImportSource, inBatches } from '../../importers/shared/source.ts'
import type { WrittenPage } from '../../importers/shared/written-page.ts'
import { type Client, Refused } from '../client.ts'
import { type CommandResult, Failure } from '../command-line.ts'
import { progress } from '../progress.ts'
import {
  costLine,
  ROWS_FOR_A_FILE,
  ROWS_FOR_A_REDIRECT,
  ROWS_FOR_A_RESERVATION,
  rowsFor,
} from './cost.ts'
import { endSchedules, sendRedirects, sendSchedules } from './extras.ts'
import { abridged, distinct, impactLines, noteLine, report } from './report.ts'

type Totals = Required<ImportResult>

/** From this many references to pages of later batches, all ids are set aside first. */
const MANY_AHEAD = 1_000
const RESERVED_AT_ONCE = 5_000

/** The site has refused these pages, each named by its file where it has one. */
export class RefusedPages extends Failure {
  readonly reasons: ReadonlyMap<string, string>

  constructor(reasons: readonly [place: string, reason: string][]) {
    super(
      'The site refuses some pages:',
      reasons.map((parts) => parts.join(' ')),
    )
    this.reasons = new Map(reasons)
  }
}

/** The server counts within one request, and people know files and paths. */
function located(error: unknown, batch: readonly WrittenPage[], source: ImportSource): unknown {
  if (!(error instanceof Refused) || error.issues.length === 0) return error
  const details = error.issues.map(({ path, message }): [string, string] => {
    const [, index, ...steps] = path.split('.')
    const page = batch[Number(index)]?.path ?? ''
    return [source.fileOf?.(page) ?? page, `${steps.join('.')}: ${message}`]
  })
  return new RefusedPages(details)
}

async function sendPages(
  client: Client,
  source: ImportSource,
  size: number,
  mode: { dryRun: true } | { import: number },
  onChange?: (page: WrittenPage, isNew: boolean) => void,
): Promise<Totals & { ahead: number }> {
  const known = new Map(
    source.index.flatMap((page) =>
      [keyOf(page.path), page.id].map((target) => [target, page] as const),
    ),
  )
  known.delete(undefined)
  const totals: Totals = {
    created: 0,
    updated: 0,
    unchanged: 0,
    changes: [],
    notes: [],
    impact: [],
  }
  let done = 0
  let ahead = 0
  const sent = new Set<unknown>()
  for await (const pages of inBatches(source.pages(), size)) {
    progress(
      `${'dryRun' in mode ? 'Checking' : 'Importing'} pages: ${done} of ${source.index.length}`,
    )
    const own = new Set(pages.map(({ path }) => known.get(keyOf(path))))
    const needed = pages.flatMap(({ path, fields, translationOf }) => [
      parentKey(keyOf(path)),
      ...mentionsIn([fields, translationOf]),
    ])
    const upcoming = [...new Set(needed.map((target) => known.get(target)))].filter(
      (page) => page && !own.has(page),
    )
    for (const page of own) sent.add(page)
    ahead += upcoming.filter((page) => !sent.has(page)).length
    const result = await client
      .call<ImportResult>('POST', '/import', {
        pages,
        upcoming,
        lenient: source.lenient,
        ...source.backup,
        ...mode,
      })
      .catch((error) => Promise.reject(located(error, pages, source)))
    for (const count of ['created', 'updated', 'unchanged'] as const) totals[count] += result[count]
    totals.impact.push(...(result.impact ?? []))
    totals.changes.push(...(result.changes ?? []))
    const byKey = new Map(pages.map((page) => [keyOf(page.path), page]))
    for (const { path, change } of result.changes ?? [])
      onChange?.(byKey.get(keyOf(path)) as WrittenPage, change === 'create')
    // What happens to a page only until its own turn comes is not worth a note.
    totals.notes.push(
      ...(result.notes ?? []).filter(({ id, isBystander }) => !(isBystander && known.has(id))),
    )
    done += pages.length
  }
  return { ...totals, ahead }
}

/** An id is set aside when its page is first mentioned. Many of those would scatter each batch all over D1's tables, which slows it more and more. */
async function reserveInOrder(client: Client, { index }: ImportSource): Promise<void> {
  for (const upcoming of inGroups(index, RESERVED_AT_ONCE))
    await client.call('POST', '/import', { pages: [], upcoming })
}

/** Uploads the images that the site lacks, or in a dry run only counts them. */
async function sendImages(client: Client, source: ImportSource, dryRun: boolean): Promise<number> {
  let count = 0
  for await (const { id, details, read } of source.images()) {
    const isThere = await client
      .bytes('HEAD', mediaUrl(id, details.name))
      .catch((error) => (error.status === 404 ? false : Promise.reject(error)))
    // An image that is there may still lack its entry in the library, which sending it again fixes.
    if (!dryRun)
      await client.call('POST', `/media?${new URLSearchParams({ ...details, id })}`, await read())
    if (!isThere) progress(`Images: ${++count}`)
  }
  return count
}

const summary = ({ created, updated, unchanged }: Totals, images: number): string =>
  `Pages: ${created} created, ${updated} updated, ${unchanged} unchanged. New images: ${images}.`

/** For `--json`, and for people. `notes` has each as one line. */
function notesOn(
  source: ImportSource,
  totals: Totals,
  further: readonly Note[],
): [data: object, text: string[]] {
  const all = distinct([
    ...totals.notes.map(
      ({ path, note }): Note => ({
        kind: 'other',
        place: source.fileOf?.(path) ?? path,
        message: note,
      }),
    ),
    ...(source.report ?? []),
    ...source.notes.map(unplaced),
    ...further,
  ])
  return [
    { notes: all.map(noteLine), report: all },
    [...report(all), ...impactLines(totals.impact)],
  ]
}

const pathsOf = (pages: readonly { path: string }[]): Set<string> =>
  new Set(pages.map(({ path }) => path))

const unplaced = (message: string): Note => ({ kind: 'other', place: '', message })

/** Everything is checked before anything is written. */
export async function runImport(
  client: Client,
  source: ImportSource,
  label: string,
  size: number,
  dryRun: boolean,
): Promise<CommandResult> {
  const { fingerprint, redirects = [], schedules = [] } = source
  const site = await client.call<SiteDescription>('GET', '/schema')
  let rows = 0
  const { ahead, ...planned } = await sendPages(
    client,
    source,
    size,
    { dryRun: true },
    (page, isNew) => {
      rows += rowsFor(site, page, isNew)
    },
  )
  const images = await sendImages(client, source, dryRun)
  const reserves = ahead >= MANY_AHEAD && !source.lenient
  const extras = redirects.length > 0 ? ` Redirects: ${redirects.length}.` : ''
  if (dryRun) {
    const [notes, lines] = notesOn(source, planned, (source.forecast ?? []).map(unplaced))
    const rowsWritten =
      rows +
      (reserves ? planned.created : Math.min(ahead, planned.created)) * ROWS_FOR_A_RESERVATION +
      images * ROWS_FOR_A_FILE +
      (planned.created > 0 ? redirects.length * ROWS_FOR_A_REDIRECT : 0)
    return {
      data: { dryRun, ...planned, images, redirects: redirects.length, rowsWritten, ...notes },
      text: abridged(planned.changes.map(({ change, path }) => `${change} ${path}`)).concat(
        lines,
        rowsWritten > 0 ? costLine(rowsWritten) : [],
        `A dry run, so nothing was written. ${summary(planned, images)}${extras}`,
      ),
    }
  }

  const { id, pages: resumed } = await client.call<Import>('POST', '/imports', {
    fingerprint,
    label,
  })
  try {
    await source.begin?.()
    if (reserves) await reserveInOrder(client, source)
    const { ahead: _ahead, ...totals } = await sendPages(client, source, size, { import: id })
    const isWhole = (await source.finish?.(id)) ?? true
    const [notes, lines] = notesOn(source, totals, [
      ...(await sendRedirects(client, redirects, id)),
      ...(await sendSchedules(client, schedules, id)),
      ...(source.schedules
        ? await endSchedules(client, pathsOf(source.index).difference(pathsOf(schedules)))
        : []),
    ])
    await client.call('POST', `/imports/${id}/finish`)
    return {
      failed: !isWhole,
      data: { import: id, resumed, ...totals, images, redirects: redirects.length, ...notes },
      text: [
        ...abridged(
          totals.changes.flatMap(({ change, path }) =>
            change === 'update' ? `updated ${path}` : [],
          ),
        ),
        ...lines,
        resumed > 0 && `Resumed after ${resumed} pages.`,
        summary(totals, images) + extras,
        resumed + totals.changes.length > 0 && `To take it back: flexedge undo ${id}`,
      ],
    }
  } catch (error) {
    if (!(error instanceof Failure)) throw error
    throw new Failure(error.message, [
      ...error.details,
      `Run the command again to resume, or "flexedge undo ${id}" to take back what was written.`,
    ])
  }
}
