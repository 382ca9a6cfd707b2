import { once } from 'node:events'

export interface Profile {
  nodes: { id: number; callFrame: { functionName: string; lineNumber: number } }[]
  samples: number[]
  timeDeltas: number[]
}

/** V8's inspector, for one worker's isolate. */
export class Inspector {
  readonly #socket: WebSocket
  readonly #waiting = new Map<number, (result: unknown) => void>()
  #sent = 0

  private constructor(socket: WebSocket) {
    this.#socket = socket
    socket.onmessage = ({ data }) => {
      const { id, result } = JSON.parse(data)
      this.#waiting.get(id)?.(result)
    }
  }

  static async open(base: URL, worker: string): Promise<Inspector> {
    const socket = new WebSocket(new URL(`/core:user:${worker}`, base))
    await once(socket, 'open')
    return new Inspector(socket)
  }

  /** The bytes that the isolate holds, once its garbage is collected. */
  async liveBytes(): Promise<number> {
    await this.#send('HeapProfiler.takeHeapSnapshot')
    const { usedSize, backingStorageSize = 0 } = await this.#send<{
      usedSize: number
      backingStorageSize?: number
    }>('Runtime.getHeapUsage')
    return usedSize + backingStorageSize
  }

  async profile(work: () => Promise<unknown>): Promise<Profile> {
    await this.#send('Profiler.enable')
    await this.#send('Profiler.setSamplingInterval', { interval: 200 })
    await this.#send('Profiler.start')
    await work()
    return (await this.#send<{ profile: Profile }>('Profiler.stop')).profile
  }

  close(): void {
    this.#socket.close()
  }

  #send<Result>(method: string, params: object = {}): Promise<Result> {
    const id = ++this.#sent
    this.#socket.send(JSON.stringify({ id, method, params }))
    return new Promise((resolve) => this.#waiting.set(id, resolve as (result: unknown) => void))
  }
}
