import { appendFileSync, mkdtempSync, openAsBlob, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { ImageFile } from '../../importers/shared/source.ts'
import type { MediumRecord, PartRecord } from './format.ts'
import { entriesOf } from './read.ts'

/** A backup's images and files. Each file is put together in a temporary one, which lasts until the next is asked for. */
export async function* mediaOf(backup: string): AsyncGenerator<ImageFile> {
  const folder = mkdtempSync(join(tmpdir(), 'flexedge-restore-'))
  const spool = join(folder, 'file')
  let waiting: Omit<ImageFile, 'read'> | undefined
  try {
    for await (const [kind, value] of entriesOf(backup)) {
      if (kind === 'parts') {
        appendFileSync(spool, (value as PartRecord).base64, 'base64')
        continue
      }
      if (waiting) yield { ...waiting, read: () => openAsBlob(spool) }
      waiting = undefined
      if (kind !== 'media') continue
      const { base64, id, focus, restricted, ...others } = value as MediumRecord
      const details = {
        ...others,
        ...(focus && { focus: JSON.stringify(focus) }),
        ...(restricted && { restricted: 'true' }),
      }
      if (base64 !== undefined) yield { id, details, read: () => Buffer.from(base64, 'base64') }
      else {
        waiting = { id, details }
        writeFileSync(spool, '')
      }
    }
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}
