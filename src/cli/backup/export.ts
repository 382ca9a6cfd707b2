import { createWriteStream, renameSync, rmSync } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { BACKUP_KINDS } from '../../protocol/backup.ts'
import type { Medium } from '../../protocol/pages.ts'
import { type Client, connect } from '../client.ts'
import type { Invocation, Outcome } from '../invocation.ts'
import { progress } from '../progress.ts'
import { HEADER, type MediumRecord } from './format.ts'

/** The oldest first, so that a restored library is in the same order. */
async function allMedia(client: Client): Promise<Medium[]> {
  const media: Medium[] = []
  for (let start: number | null = 0; start !== null; ) {
    const step: { media: Medium[]; next: number | null } = await client.call(
      'GET',
      `/media?start=${start}`,
    )
    media.push(...step.media)
    start = step.next
  }
  return media.reverse()
}

async function* records(client: Client): AsyncGenerator<[kind: string, record: unknown]> {
  for (const { id, name, alt, created, url } of await allMedia(client)) {
    const base64 = Buffer.from(await client.bytes('GET', url)).toString('base64')
    yield ['media', { id, name, alt, created, base64 } satisfies MediumRecord]
  }
  for (const kind of ['pages', ...BACKUP_KINDS]) {
    for await (const step of client.steps<{ records: unknown[]; next: string | null }>(
      `/backup/${kind}`,
    )) {
      for (const record of step.records) yield [kind, record]
    }
  }
}

export async function exportSite(invocation: Invocation): Promise<Outcome | undefined> {
  const client = connect(invocation)
  const [file = ''] = invocation.words
  const counts = Object.fromEntries(['media', 'pages', ...BACKUP_KINDS].map((kind) => [kind, 0]))

  async function* lines(): AsyncGenerator<string> {
    yield `${JSON.stringify(HEADER)}\n`
    for await (const [kind, record] of records(client)) {
      counts[kind] = (counts[kind] ?? 0) + 1
      progress(`Exporting ${kind}: ${counts[kind]}`)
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
    data: { file, ...counts },
    text: [
      `Wrote ${file}. ${Object.entries(counts)
        .map(([kind, count]) => `${kind}: ${count}`)
        .join(', ')}`,
    ],
  }
}
