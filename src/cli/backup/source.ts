import { createHash } from 'node:crypto'
import { createReadStream } from 'node:fs'
import { BACKUP_KINDS } from '../../protocol/backup.ts'
import type { PageDocument } from '../../protocol/pages.ts'
import { isRecord } from '../../schema/values.ts'
import type { Client } from '../client.ts'
import { inBatches, type Source } from '../import/source.ts'
import { Failure } from '../invocation.ts'
import { progress } from '../progress.ts'
import { HEADER, type MediumRecord } from './format.ts'

/** Not readline, which also breaks lines at characters that JSON leaves unescaped. */
async function* linesOf(file: string): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined
  let rest = ''
  for await (const chunk of createReadStream(file, {
    highWaterMark: 1 << 20,
  }) as AsyncIterable<Buffer>) {
    decoder ??= new TextDecoder(
      chunk[0] === 0xff ? 'utf-16le' : chunk[0] === 0xfe ? 'utf-16be' : 'utf-8',
      { fatal: true },
    )
    try {
      rest += decoder.decode(chunk, { stream: true })
    } catch {
      throw new Failure(
        `${file} is not valid ${decoder.encoding.toUpperCase()}: it was damaged, or saved in another encoding`,
      )
    }
    const lines = rest.split('\n')
    rest = lines.pop() ?? ''
    yield* lines
  }
  yield rest
}

async function* entriesOf(
  file: string,
): AsyncGenerator<[kind: string, value: unknown, line: string]> {
  let number = 0
  for await (const line of linesOf(file)) {
    number++
    if (!line.trim()) continue
    let parsed: unknown
    try {
      parsed = JSON.parse(line)
    } catch {}
    if (!isRecord(parsed)) throw new Failure(`${file} is damaged or cut short in line ${number}`)
    const [kind = '', value] =
      'format' in parsed ? ['format', parsed] : (Object.entries(parsed)[0] ?? [])
    yield [kind, value, line.trim()]
  }
}

async function* recordsOf<T>(file: string, wanted: string): AsyncGenerator<T> {
  for await (const [kind, value] of entriesOf(file)) if (kind === wanted) yield value as T
}

async function restoreHistory(
  file: string,
  client: Client,
  id: number,
  notes: string[],
): Promise<void> {
  for (const kind of BACKUP_KINDS) {
    let [sent, taken] = [0, 0]
    for await (const records of inBatches(recordsOf(file, kind), 2_000)) {
      taken += (
        await client.call<{ restored: number }>('POST', `/backup/${kind}`, { import: id, records })
      ).restored
      sent += records.length
      progress(`Restoring ${kind}: ${sent}`)
    }
    if (taken < sent)
      notes.push(
        `${sent - taken} ${kind} were left out: pages that were there already keep their own`,
      )
  }
}

/** Reads the file through once, so that nothing is written from one that is not whole. */
export async function backupSource(file: string): Promise<Source> {
  const hash = createHash('sha256')
  const counts = new Map<string, number>()
  const index: Source['index'] = []
  let promised: unknown
  for await (const [kind, value, line] of entriesOf(file)) {
    const { version, path, id } = Object(value)
    if (counts.size === 0 && version !== HEADER.version) {
      throw new Failure(
        `${file} is a backup of version ${version}, and this Flexedge reads version ${HEADER.version}: upgrade it`,
      )
    }
    hash.update(line)
    counts.set(kind, (counts.get(kind) ?? 0) + 1)
    if (kind === 'pages') index.push({ path: String(path), id })
    if (kind === 'end') promised = value
  }
  if (
    !isRecord(promised) ||
    Object.entries(promised).some(([kind, count]) => count !== (counts.get(kind) ?? 0))
  ) {
    throw new Failure(
      `${file} is not whole: its last line is missing, or counts other records than it has`,
    )
  }

  const notes: string[] = []
  return {
    fingerprint: hash.digest('hex'),
    index,
    lenient: true,
    notes,
    pages: () => recordsOf<PageDocument>(file, 'pages'),
    async *images() {
      for await (const { base64, id, ...details } of recordsOf<MediumRecord>(file, 'media'))
        yield { id, details, read: () => Buffer.from(base64, 'base64') }
    },
    finish: (client, id) => restoreHistory(file, client, id, notes),
  }
}
