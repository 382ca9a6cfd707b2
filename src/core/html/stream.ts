import { type Html, pieces } from './html.ts'

/** Each chunk costs workerd far more than its bytes do, so chunks are few and large. */
const CHUNK_LENGTH = 32 * 1024

/** Sees a body go by. `end` comes only if the body is whole. */
export interface Tap {
  write(chunk: Uint8Array): void
  end(): Promise<unknown>
}

/**
 * Streams markup, rendering only as far as the reader has asked.
 * A failure errors the stream, so that half a document never looks whole.
 */
export function toStream(markup: Html, tap?: Tap): ReadableStream<Uint8Array> {
  const source = pieces(markup)
  const encoder = new TextEncoder()
  let next: Promise<IteratorResult<string, void>> | undefined
  let cancelled = false

  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    let buffer = ''
    let done = false
    // A timer fires only once the renderer really waits: settled promises run before it.
    let waiting: Promise<undefined> | undefined
    while (!done && buffer.length < CHUNK_LENGTH) {
      next ??= source.next()
      const step = await (waiting ? Promise.race([next, waiting]) : next)
      if (cancelled) return
      if (!step) break
      next = undefined
      done = step.done === true
      buffer += step.value ?? ''
      if (buffer) waiting ??= new Promise((wake) => setTimeout(() => wake(undefined), 0))
    }
    const chunk = encoder.encode(buffer)
    if (buffer) tap?.write(chunk)
    if (done) await tap?.end()
    if (cancelled) return
    if (buffer) controller.enqueue(chunk)
    if (done) controller.close()
  }

  function cancel(): void {
    cancelled = true
    // Not awaited: it queues behind whatever the renderer is waiting for.
    source.return().catch(() => {})
  }

  return new ReadableStream({ pull, cancel }, { highWaterMark: 0 })
}
