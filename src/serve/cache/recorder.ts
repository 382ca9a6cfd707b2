import { limits } from '../../core/config/limits.ts'
import type { Tap } from '../../core/html/stream.ts'
import { concatBytes } from '../../core/utils/bytes.ts'

interface Recording {
  chunks: Uint8Array[]
  bytes: number
}

/** Collects streamed bodies for the memory cache. All recordings under way share one budget. */
export class Recorder {
  /** The oldest first. One whose request was cancelled stays until it is pushed out. */
  readonly #recordings = new Set<Recording>()
  #bytes = 0

  /** `done` gets the whole body, if it ends and was not pushed out. */
  start(done: (body: Uint8Array) => Promise<unknown>): Tap {
    const recording: Recording = { chunks: [], bytes: 0 }
    let isNew = true
    return {
      write: (chunk) => {
        if (isNew) this.#recordings.add(recording)
        isNew = false
        if (!this.#recordings.has(recording)) return
        recording.chunks.push(chunk.slice())
        recording.bytes += chunk.length
        this.#bytes += chunk.length
        for (const oldest of this.#recordings) {
          if (this.#bytes <= limits.cachedPageBytes) break
          this.#end(oldest)
        }
      },
      end: async () => {
        if (this.#recordings.has(recording)) await done(concatBytes(this.#end(recording)))
      },
    }
  }

  #end(recording: Recording): Uint8Array[] {
    this.#recordings.delete(recording)
    this.#bytes -= recording.bytes
    return recording.chunks.splice(0)
  }
}
