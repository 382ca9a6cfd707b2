import { createReadStream, statSync } from 'node:fs'
import { isRecord } from '../../core/utils/json.ts'
import { Failure } from '../command-line.ts'

/** Not readline, which also breaks lines at characters that JSON leaves unescaped. */
async function* linesOf(file: string): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined
  let rest = ''
  // A restore reads the file many times, and each 64 MB of buffers cost a full garbage collection.
  const highWaterMark = Math.min(statSync(file).size + 4096, 1 << 20)
  for await (const chunk of createReadStream(file, { highWaterMark }) as AsyncIterable<Buffer>) {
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

export async function* entriesOf(
  file: string,
  withParts = true,
): AsyncGenerator<[kind: string, value: unknown, line: string]> {
  let number = 0
  for await (const line of linesOf(file)) {
    number++
    if (!line.trim() || (!withParts && line.startsWith('{"parts":'))) continue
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

export async function* recordsOf<T>(file: string, wanted: string): AsyncGenerator<T> {
  for await (const [kind, value] of entriesOf(file, false)) if (kind === wanted) yield value as T
}
