/** An export's lines, on disk. A record can be replaced or taken out until all are read back. */

import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

type Span = [offset: number, length: number]

interface Entry {
  spans: Span[]
  /** What it is sorted by, where its kind has an order of its own. */
  rank?: string
}

export class Spool {
  readonly #file: number
  /** By section, and then by the record's identity. */
  readonly #sections = new Map<string, Map<string, Entry>>()
  #size = 0

  /** The file has secrets, so it loses its name at once and goes with the process, however that ends. */
  constructor(folder: string) {
    const path = join(folder, `.flexedge-export-${crypto.randomUUID()}`)
    this.#file = openSync(path, 'wx+', 0o600)
    rmSync(path)
  }

  #entriesOf(section: string): Map<string, Entry> {
    const entries = this.#sections.get(section) ?? new Map<string, Entry>()
    this.#sections.set(section, entries)
    return entries
  }

  #write(line: string): Span {
    const bytes = Buffer.from(`${line}\n`)
    writeFileSync(this.#file, bytes)
    this.#size += bytes.length
    return [this.#size - bytes.length, bytes.length]
  }

  /** A record that is replaced keeps its place. */
  set(section: string, id: string, line: string, rank?: string): void {
    this.#entriesOf(section).set(id, { spans: [this.#write(line)], rank })
  }

  /** For a record of several lines. */
  append(section: string, id: string, line: string): void {
    const { spans = [] } = this.#entriesOf(section).get(id) ?? {}
    this.#entriesOf(section).set(id, { spans: [...spans, this.#write(line)] })
  }

  delete(section: string, id: string): void {
    this.#entriesOf(section).delete(id)
  }

  ids(section: string): string[] {
    const entries = [...this.#entriesOf(section)]
    return entries
      .sort(([, { rank: a = '' }], [, { rank: b = '' }]) => (a < b ? -1 : Number(a > b)))
      .map(([id]) => id)
  }

  *lines(section: string, id: string): Generator<string> {
    for (const [offset, length] of this.#entriesOf(section).get(id)?.spans ?? []) {
      const bytes = Buffer.allocUnsafe(length)
      readSync(this.#file, bytes, 0, length, offset)
      yield String(bytes)
    }
  }

  close(): void {
    closeSync(this.#file)
  }
}
