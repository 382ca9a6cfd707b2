import { createHash } from 'node:crypto'
import { limits } from '../../core/config/limits.ts'
import { BACKUP_KINDS, EXTRA_KINDS, type SiteRecord } from '../../core/protocol/backup.ts'
import type { ModuleRecord } from '../../core/protocol/module-backup.ts'
import type { PageDocument } from '../../core/protocol/pages.ts'
import { isRecord } from '../../core/utils/json.ts'
import { type ImportSource, inBatches } from '../../importers/shared/source.ts'
import type { Client } from '../client.ts'
import { Refused } from '../client.ts'
import { Failure } from '../command-line.ts'
import { progress } from '../progress.ts'
import { HEADER, READ_VERSIONS } from './format.ts'
import { mediaOf } from './media.ts'
import { entriesOf, recordsOf } from './read.ts'
import { moduleRestorer } from './restore-modules.ts'
import { siteRecordOf } from './site-record.ts'

const NAMES: Record<string, string> = {
  revisions: 'Revisions',
  drafts: 'Drafts',
  schedules: 'Schedules',
  redirects: 'Redirects',
  trash: 'Pages in the trash',
  users: 'Users',
  tokens: 'API tokens',
}
const ACCOUNTS: readonly string[] = ['users', 'tokens']
const KINDS: readonly string[] = [
  'format',
  'site',
  'media',
  'parts',
  'rules',
  'pages',
  ...BACKUP_KINDS,
  ...EXTRA_KINDS,
  'modules',
  'rows',
  'end',
]

async function restoreRest(
  file: string,
  client: Client,
  body: { import: number; ownBackup: boolean },
  kinds: readonly string[],
  notes: string[],
): Promise<void> {
  for (const kind of kinds) {
    const isOfPages = BACKUP_KINDS.some((each) => each === kind)
    let [sent, taken] = [0, 0]
    for await (const records of inBatches(recordsOf(file, kind), 2_000)) {
      // The routes of pages' history take nothing but the import.
      const more = isOfPages ? { import: body.import } : body
      taken += (
        await client.call<{ restored: number }>('POST', `/backup/${kind}`, { ...more, records })
      ).restored
      sent += records.length
      progress(`Restoring ${kind}: ${sent}`)
    }
    const reason = isOfPages
      ? 'Pages that were here already keep those that they have now, and get none from the backup.'
      : 'The site keeps its own in place of the others.'
    if (taken < sent) notes.push(`${NAMES[kind]}: ${taken} of ${sent} restored. ${reason}`)
    else if (!isOfPages) notes.push(`${NAMES[kind]}: ${taken} restored.`)
  }
}

/** Throws where the site has other pages under the ids of the backup's trash. */
async function checkTrash(file: string, client: Client, ownBackup: boolean): Promise<void> {
  for await (const records of inBatches(recordsOf(file, 'trash'), 2_000))
    await client.call('POST', '/backup/trash', { records, ownBackup, dryRun: true })
}

/** The site keeps its own redirect from an address that has one. Returns whether all were taken. */
async function restoreRules(client: Client, file: string, notes: string[]): Promise<boolean> {
  try {
    for await (const redirects of inBatches(recordsOf(file, 'rules'), limits.importPages * 10))
      await client.call('POST', '/redirects/import', { redirects, replace: false })
    return true
  } catch (error) {
    if (!(error instanceof Refused && error.status === 422)) throw error
    notes.push(
      `The editors' redirects are not restored, since they clash with the site's. ${error.message}`,
    )
    return false
  }
}

/** Reads the file through once, so that nothing is written from one that is not whole. */
export async function backupSource(
  client: Client,
  file: string,
  overwrite: boolean,
): Promise<ImportSource> {
  const hash = createHash('sha256')
  const counts = new Map<string, number>()
  const index: ImportSource['index'] = []
  let fileVersion = 0
  let stated: unknown
  let site: SiteRecord | undefined
  const modules: ModuleRecord[] = []
  for await (const [kind, value, line] of entriesOf(file)) {
    const { version, path, id } = Object(value)
    if (counts.size === 0 && !READ_VERSIONS.includes(Number(version))) {
      throw new Failure(
        `${file} is a backup of version ${version}, and this Flexedge reads versions up to ${HEADER.version}: upgrade it`,
      )
    }
    if (!KINDS.includes(kind))
      throw new Failure(`${file} has a record of the unknown kind "${kind}"`)
    hash.update(line)
    counts.set(kind, (counts.get(kind) ?? 0) + 1)
    if (kind === 'format') fileVersion = Number(version)
    if (kind === 'pages') index.push({ path: String(path), id })
    if (kind === 'site') site = value as SiteRecord
    if (kind === 'modules') modules.push(value as ModuleRecord)
    if (kind === 'end') stated = value
  }
  if (
    !isRecord(stated) ||
    Object.entries(stated).some(([kind, count]) => count !== (counts.get(kind) ?? 0))
  ) {
    throw new Failure(
      `${file} is not whole: its last line is missing, or counts other records than it has`,
    )
  }

  const target = await siteRecordOf(client)
  // It would take a dry run of the trash for the real one.
  const isBeforeFormat3 = (target?.format ?? 2) < 3
  if ((site && !target) || (fileVersion > 2 && isBeforeFormat3))
    throw new Failure(`${client.origin} runs an older Flexedge than wrote ${file}: deploy first`)
  // Someone who was removed since must not get back in through an old backup.
  const hasAccounts = site?.accounts !== undefined && site.accounts === target?.accounts
  const extras = EXTRA_KINDS.filter((kind) => counts.has(kind))
  const restored = extras.filter((kind) => !(hasAccounts && ACCOUNTS.includes(kind)))
  const lastId = index.reduce((most, { id = 0 }) => Math.max(most, id), 0)

  const notes =
    restored.length < extras.length
      ? ['The backup is of this site, which keeps its users and tokens as they are']
      : []
  const isOwnBackup = site?.site !== undefined && site.site === target?.site
  if (counts.has('trash') && !isBeforeFormat3) await checkTrash(file, client, isOwnBackup)
  const restorer = moduleRestorer(file, client, { overwrite, isOwnBackup })
  return {
    forecast: [
      ...restored.map(
        (kind) =>
          `${NAMES[kind]}: ${counts.get(kind)} in the backup. Those that the site lacks are restored.`,
      ),
      ...(await Promise.all(modules.map(restorer.forecast))),
    ],
    backup: { ownBackup: isOwnBackup, lastId: site?.lastId ?? lastId },
    begin:
      target &&
      (() =>
        client.call('POST', '/backup/site', {
          lastId,
          privateTypes: [],
          ...site,
          accounts: undefined,
        })),
    fingerprint: hash.digest('hex'),
    index,
    lenient: true,
    notes,
    pages: () => recordsOf<PageDocument>(file, 'pages'),
    images: () => mediaOf(file),
    async finish(id) {
      await restoreRest(
        file,
        client,
        { import: id, ownBackup: isOwnBackup },
        [...restored, ...BACKUP_KINDS],
        notes,
      )
      let isWhole = await restoreRules(client, file, notes)
      for (const module of modules) {
        const { note, isMissed } = await restorer.restore(module, id)
        notes.push(note)
        isWhole &&= !isMissed
      }
      // Last, so that a restore that is resumed still brings the users.
      if (site?.accounts !== undefined) await client.call('POST', '/backup/site', site)
      return isWhole
    },
  }
}
