/** A small HTTP client on raw sockets: the runtime shares the machine with it, so it has to be cheap. */
import { once } from 'node:events'
import { connect } from 'node:net'

export interface Target {
  port: number
  path(): string
  /** What each answer's body must be, and something that its head must hold. */
  body: Buffer
  head?: string
}

const CONNECTIONS = 8

/** Requests a second, over some keep-alive connections. Every answer is checked. */
export async function rate({ port, path, body, head = '' }: Target, ms: number): Promise<number> {
  let answers = 0
  const start = performance.now()

  async function converse(): Promise<void> {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true })
    const ask = (): boolean => socket.write(`GET ${path()} HTTP/1.1\r\nHost: bench\r\n\r\n`)
    let received: Buffer = Buffer.alloc(0)
    socket.on('data', (chunk: Buffer) => {
      received = received.length > 0 ? Buffer.concat([received, chunk]) : chunk
      const bodyAt = received.indexOf('\r\n\r\n') + 4
      if (bodyAt < 4) return
      const given = received.toString('latin1', 0, bodyAt)
      const isRight =
        given.startsWith('HTTP/1.1 200') &&
        given.includes(head) &&
        given.includes(`Length: ${body.length}\r`)
      if (isRight && received.length < bodyAt + body.length) return
      if (!isRight || !received.subarray(bodyAt).equals(body))
        return void socket.destroy(new Error(`A wrong answer:\n${given}`))
      received = Buffer.alloc(0)
      answers++
      if (performance.now() - start < ms) ask()
      else socket.destroy()
    })
    ask()
    await once(socket, 'close')
  }

  await Promise.all(Array.from({ length: CONNECTIONS }, converse))
  return (answers * 1000) / (performance.now() - start)
}

export interface Timed {
  firstByte: number
  total: number
  text: string
}

export async function timed(port: number, path: string, init?: RequestInit): Promise<Timed> {
  const start = performance.now()
  const response = await fetch(`http://127.0.0.1:${port}${path}`, {
    ...init,
    headers: { 'Accept-Encoding': 'identity', ...init?.headers },
  })
  const chunks: Uint8Array[] = []
  let firstByte = 0
  for await (const chunk of response.body ?? []) {
    firstByte ||= performance.now() - start
    chunks.push(chunk)
  }
  const total = performance.now() - start
  const text = Buffer.concat(chunks).toString()
  if (!response.ok) throw new Error(`${path} answered ${response.status}: ${text.slice(0, 300)}`)
  return { firstByte, total, text }
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b)
  return ((sorted[(sorted.length - 1) >> 1] ?? 0) + (sorted[sorted.length >> 1] ?? 0)) / 2
}

/** Runs the two in turn, and in changing order. Gives each one's results, without the round that warms up. */
export async function alternate<T>(
  rounds: number,
  ours: () => Promise<T>,
  baseline: () => Promise<T>,
): Promise<[T[], T[]]> {
  const results: [T[], T[]] = [[], []]
  for (let round = 0; round <= rounds; round++) {
    for (const side of round % 2 ? ([0, 1] as const) : ([1, 0] as const))
      results[side].push(await (side ? baseline : ours)())
  }
  return [results[0].slice(1), results[1].slice(1)]
}
