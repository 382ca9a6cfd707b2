/** Reads a whole site as of one point in time, while people go on writing to it. */

import { createHash, randomBytes } from 'node:crypto'
import { limits } from '../../core/config/limits.ts'
import { parseFileId } from '../../core/media/file-types.ts'
import {
  BACKUP_KINDS,
  type BackupMedium,
  EXTRA_KINDS,
  type ExportChanges,
  type ExportScope,
} from '../../core/protocol/backup.ts'
import type { ModuleRecord } from '../../core/protocol/module-backup.ts'
import { type Client, ifNoRoute, Refused } from '../client.ts'
import { Failure } from '../command-line.ts'
import { HEADER } from './format.ts'
import type { Snapshot } from './snapshot.ts'

/** For a worker of format 1, as when a site is backed up before its upgrade. The oldest first. */
async function olderMedia(client: Client): Promise<BackupMedium[]> {
  const media: BackupMedium[] = []
  for (let start: number | null = 0; start !== null; ) {
    const step: { media: BackupMedium[]; next: number | null } = await client.call(
      'GET',
      `/media?start=${start}`,
    )
    media.push(...step.media)
    start = step.next
  }
  return media.reverse()
}

type Entry = [kind: string, record: unknown]

/** The kinds that the site gives in steps, in the order of a backup. */
export const kindsIn = ({ all }: ExportScope): string[] => [
  'pages',
  ...BACKUP_KINDS,
  ...(all ? EXTRA_KINDS : []),
]

async function* recordsAt(
  client: Client,
  path: string,
  kind: string,
  query = {},
): AsyncGenerator<Entry> {
  for await (const { records } of client.steps<{ records: unknown[]; next: string | null }>(
    path,
    query,
  ))
    for (const record of records) yield [kind, record]
}

/** Each is as of the step that read it. */
async function* allRecords(
  client: Client,
  scope: ExportScope,
  isFormat1: boolean,
): AsyncGenerator<Entry> {
  if (isFormat1) for (const medium of await olderMedia(client)) yield ['media', medium]
  else yield* recordsAt(client, '/backup/media', 'media')
  for (const kind of kindsIn(scope))
    yield* recordsAt(client, `/backup/${kind}`, kind, { trash: String(scope.all) })
  if (!isFormat1) yield* recordsAt(client, '/redirects', 'rules')
  for (const name of scope.modules) {
    const module = await client.call<ModuleRecord>('GET', `/backup/modules/${name}`)
    yield ['modules', module]
    for (const table of Object.keys(module.tables))
      yield* recordsAt(client, `/backup/modules/${name}/rows`, 'rows', { table })
  }
}

/** Returns a digest of what it has read. */
async function readAll(
  client: Client,
  scope: ExportScope,
  snapshot: Snapshot,
  keeps = true,
): Promise<string> {
  const hash = createHash('sha256')
  for await (const [kind, record] of allRecords(client, scope, !snapshot.site)) {
    hash.update(JSON.stringify(record))
    if (!keeps) continue
    if (kind === 'modules') snapshot.modules.push(record as ModuleRecord)
    else snapshot.put(kind, record)
  }
  return hash.digest('hex')
}

const PART_BYTES = 3 * 1024 * 1024

async function* bytesOf(
  client: Client,
  id: string,
  isFormat1: boolean,
): AsyncGenerator<Uint8Array> {
  const size = parseFileId(id)?.bytes
  // What `/media/` serves lacks the metadata, and the id is the hash of the whole.
  const path = isFormat1 ? `/media/${id}` : `/api/media/${id}/original`
  if (size === undefined) return yield await client.bytes('GET', path)
  for (let at = 0; at < size; at += PART_BYTES) {
    const bytes = await client.bytes('GET', path, undefined, {
      Range: `bytes=${at}-${at + PART_BYTES - 1}`,
    })
    if (bytes.length !== Math.min(PART_BYTES, size - at))
      throw new Failure(`${client.origin} does not return the file ${id} in ranges`)
    yield bytes
  }
}

/** Returns the ids of those that are gone. */
async function downloadMedia(client: Client, snapshot: Snapshot): Promise<string[]> {
  for (const id of snapshot.missingMedia) {
    await snapshot
      .putBytes(id, bytesOf(client, id, !snapshot.site))
      .catch((error) => (error instanceof Refused && error.status === 404) || Promise.reject(error))
  }
  return snapshot.missingMedia
}

const lostMedia = (ids: readonly string[]): Failure =>
  new Failure(
    'The library lists images or files that the site does not have. Upload them again, or delete them there:',
    [...ids],
  )

/** Each takes about 2,000 changes. */
const MAX_ROUNDS = 1_000

/** Reads again what has changed, until one answer has all that is left. */
async function catchUp(
  client: Client,
  path: string,
  scope: ExportScope,
  snapshot: Snapshot,
): Promise<void> {
  let gone = await downloadMedia(client, snapshot)
  for (let round = 0, since = 0; round < MAX_ROUNDS; round++) {
    const changes = await client.call<ExportChanges>('POST', `${path}/changes`, { ...scope, since })
    snapshot.apply(changes)
    since = changes.until
    if (!changes.isCurrent) continue
    // One that was deleted leaves the library in the next round. One that stays has lost its bytes.
    const lacking = await downloadMedia(client, snapshot)
    if (lacking.length === 0) return
    if (lacking.every((id) => gone.includes(id))) throw lostMedia(lacking)
    gone = lacking
  }
  throw new Failure(
    'The site changes faster than it can be read, so nothing was written. Try again once no import runs.',
  )
}

/** A worker of format 1 or 2 keeps no log, so a second reading has to show that nothing has changed. */
async function readTwice(client: Client, scope: ExportScope, snapshot: Snapshot): Promise<void> {
  const digest = await readAll(client, scope, snapshot)
  const gone = await downloadMedia(client, snapshot)
  if (digest !== (await readAll(client, scope, snapshot, false)))
    throw new Failure(
      `${client.origin} was changed during the export, and its Flexedge is too old to say where. Try again while nobody edits or buys.`,
    )
  if (gone.length > 0) throw lostMedia(gone)
}

/** Fills the snapshot, and returns the version of the backup that the site's release writes. */
export async function readSite(
  client: Client,
  scope: ExportScope,
  snapshot: Snapshot,
): Promise<number> {
  const path = `/backup/exports/${randomBytes(16).toString('hex')}`
  const isLogged = await client.call('PUT', path, scope).then(
    () => true,
    ifNoRoute(() => false),
  )
  if (!isLogged) {
    await readTwice(client, scope, snapshot)
    return snapshot.site ? 2 : 1
  }
  // If this fails, so does the next request for changes, which says why.
  const signOfLife = setInterval(
    () => client.call('PATCH', path).catch(() => {}),
    (limits.exportMinutes * 60_000) / 3,
  )
  try {
    await readAll(client, scope, snapshot)
    await catchUp(client, path, scope, snapshot)
    return HEADER.version
  } finally {
    clearInterval(signOfLife)
    // Cron ends it otherwise.
    await client.call('DELETE', path).catch(() => {})
  }
}
