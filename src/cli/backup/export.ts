import { createWriteStream, renameSync, rmSync } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { parseFileId } from '../../media/file-types.ts'
import type { ListedModule } from '../../protocol/backup.ts'
import { BACKUP_KINDS, EXTRA_KINDS, type SiteRecord } from '../../protocol/backup.ts'
import type { ModuleRecord } from '../../protocol/module-backup.ts'
import type { Session } from '../../protocol/users.ts'
import { type Client, connect } from '../client.ts'
import { type CommandLine, type CommandResult, Failure } from '../command-line.ts'
import { progress } from '../progress.ts'
import type { PartRecord } from './format.ts'
import { HEADER, type MediumRecord } from './format.ts'
import { redirectsOf } from './redirects.ts'
import { siteRecordOf } from './site-record.ts'

type Entry = [kind: string, record: unknown]
type Listed = Omit<MediumRecord, 'base64'>

async function* recordsAt<Record>(
  client: Client,
  kind: string,
  query = {},
): AsyncGenerator<Record> {
  for await (const step of client.steps<{ records: Record[]; next: string | null }>(
    `/backup/${kind}`,
    query,
  ))
    yield* step.records
}

/** For a worker of format 1, as when a site is backed up before its upgrade. The oldest first. */
async function olderMedia(client: Client): Promise<Listed[]> {
  const media: Listed[] = []
  for (let start: number | null = 0; start !== null; ) {
    const step: { media: Listed[]; next: number | null } = await client.call(
      'GET',
      `/media?start=${start}`,
    )
    media.push(...step.media)
    start = step.next
  }
  return media.reverse()
}

const PART_BYTES = 3 * 1024 * 1024

/** A line for each, so that neither this nor a reader holds the whole file. */
async function* partsOf(client: Client, id: string, size: number): AsyncGenerator<Entry> {
  for (let at = 0; at < size; at += PART_BYTES) {
    const range = { Range: `bytes=${at}-${at + PART_BYTES - 1}` }
    const bytes = await client.bytes('GET', `/api/media/${id}/original`, undefined, range)
    if (bytes.length !== Math.min(PART_BYTES, size - at))
      throw new Failure(`${client.origin} does not give the file ${id} in ranges`)
    yield ['parts', { id, base64: Buffer.from(bytes).toString('base64') } satisfies PartRecord]
  }
}

async function* records(
  client: Client,
  site: SiteRecord | undefined,
  kinds: readonly string[],
  modules: readonly string[],
  all: boolean,
): AsyncGenerator<Entry> {
  if (site) yield ['site', all ? site : { ...site, accounts: undefined }]
  for await (const { id, name, alt, focus, created, restricted } of site
    ? recordsAt<Listed>(client, 'media')
    : await olderMedia(client)) {
    const file = parseFileId(id)
    if (file) {
      yield ['media', { id, name, alt, created, restricted } satisfies MediumRecord]
      yield* partsOf(client, id, file.bytes)
      continue
    }
    // What `/media/` serves lacks the metadata, and the id is the hash of the whole.
    const bytes = await client.bytes('GET', site ? `/api/media/${id}/original` : `/media/${id}`)
    const base64 = Buffer.from(bytes).toString('base64')
    yield ['media', { id, name, alt, focus, created, restricted, base64 } satisfies MediumRecord]
  }
  for (const kind of kinds) {
    for await (const record of recordsAt(client, kind, { trash: String(all) })) yield [kind, record]
  }
  if (site)
    for await (const { from, to, status } of redirectsOf(client))
      yield ['rules', { from, to, status }]
  for (const name of modules) {
    const module = await client.call<ModuleRecord>('GET', `/backup/modules/${name}`)
    yield ['modules', module]
    for (const table of Object.keys(module.tables))
      for await (const record of recordsAt(client, `modules/${name}/rows`, { table }))
        yield ['rows', record]
  }
}

/** The modules whose tables this export takes, and a note on each of the others. */
async function chooseModules(
  client: Client,
  all: boolean,
): Promise<{ modules: string[]; leftOut: string[] }> {
  const [listed, { scope }] = await Promise.all([
    client.call<{ modules: ListedModule[] }>('GET', '/backup/modules'),
    client.call<Session>('GET', '/session'),
  ])
  function reasonAgainst({ isInCode, isPrivate }: ListedModule): string | false {
    if (!isInCode) return 'put the module back in the code to export them'
    return isPrivate && !all ? '--all adds them' : scope !== 'admin' && "they need an admin's token"
  }
  return {
    modules: listed.modules.flatMap((module) => (reasonAgainst(module) ? [] : module.name)),
    leftOut: listed.modules
      .filter(reasonAgainst)
      .map(
        (module) => `It lacks the tables of the module "${module.name}": ${reasonAgainst(module)}.`,
      ),
  }
}

export async function exportSite(commandLine: CommandLine): Promise<CommandResult | undefined> {
  const client = connect(commandLine)
  const [file = ''] = commandLine.words
  const { all = false } = commandLine.options
  const site = await siteRecordOf(client)
  if (all && !site)
    throw new Failure(
      `${client.origin} runs a Flexedge that has no --all: deploy first, or leave it out`,
    )
  const { modules, leftOut } = site
    ? await chooseModules(client, all)
    : { modules: [], leftOut: [] }
  const kinds = ['pages', ...BACKUP_KINDS, ...(all ? EXTRA_KINDS : [])]
  const counts = Object.fromEntries(
    ['media', ...kinds, ...(modules.length > 0 ? ['modules', 'rows'] : [])].map((kind) => [
      kind,
      0,
    ]),
  )

  async function* lines(): AsyncGenerator<string> {
    yield `${JSON.stringify(site ? HEADER : { ...HEADER, version: 1 })}\n`
    for await (const [kind, record] of records(client, site, kinds, modules, all)) {
      if (kind !== 'site') counts[kind] = (counts[kind] ?? 0) + 1
      progress(`Exporting ${kind}: ${counts[kind] ?? 1}`)
      yield `${JSON.stringify({ [kind]: record })}\n`
    }
    yield `${JSON.stringify({ end: counts })}\n`
  }

  if (file === '-') return void (await pipeline(lines, process.stdout))
  // An export that fails must not take the place of the last one.
  const partial = `${file}.partial`
  try {
    await pipeline(lines, createWriteStream(partial, { mode: 0o600 }))
    renameSync(partial, file)
  } finally {
    rmSync(partial, { force: true })
  }
  return {
    data: { file, ...counts, leftOut },
    text: [
      `Wrote ${file}. ${Object.entries(counts)
        .filter(([kind]) => kind !== 'parts')
        .map(([kind, count]) => `${kind}: ${count}`)
        .join(', ')}`,
      !all && 'It has no trash, users or tokens: --all adds them.',
      ...leftOut,
    ],
  }
}
