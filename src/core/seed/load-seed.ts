/** Loads a site's first content through its API, for the command and for the editor. */

import { decodeJson } from '../media/decode.ts'
import type { SeedIndex, SeedState } from '../protocol/seed.ts'
import { isRecord } from '../utils/json.ts'

export interface SeedSource extends SeedIndex {
  /** By its path in `site/`. */
  read(file: string): Promise<Uint8Array<ArrayBuffer>>
}

/** Calls a route below `/api`. `body` is sent as JSON, unless it is bytes. */
export type Call = <Result = void>(method: string, path: string, body?: object) => Promise<Result>

export interface SeedOptions {
  samples: boolean
  onProgress?(done: number, total: number): void
}

/** Keeps the error as it is, with the details that it may have. */
const inFile = (file: string, error: Error): Error =>
  Object.assign(error, { message: `site/${file}: ${error.message}` })

/**
 * Goes on from where an earlier run has stopped, with one request for each file. The worker refuses a
 * step whose time has passed. Gives the steps that it has loaded.
 */
export async function loadSeed(
  call: Call,
  source: SeedSource,
  { samples, onProgress }: SeedOptions,
): Promise<('content' | 'samples')[]> {
  const readState = (): Promise<SeedState> => call('GET', '/seed')
  const { next, hadSamples } = await readState()
  const withSamples = samples && source.hasSamples && !hadSamples
  const steps = (['content', 'samples'] as const).filter((step) =>
    step === 'content' ? next === step : next && withSamples,
  )
  const mediaOf = (step: string): SeedIndex['media'] =>
    source.media.filter(({ sampleId }) => (sampleId ? 'samples' : 'content') === step)
  const total = steps.length + steps.flatMap(mediaOf).length
  let done = 0
  async function send(
    file: string,
    path: string,
    toBody = (bytes: Uint8Array): object => bytes,
  ): Promise<void> {
    onProgress?.(done++, total)
    try {
      await call('POST', path, toBody(await source.read(file)))
    } catch (error) {
      throw inFile(file, error as Error)
    }
  }

  const loaded: typeof steps = []
  for (const step of steps) {
    if (step !== next && (await readState()).next !== step) break
    for (const { name } of mediaOf(step))
      await send(`media/${name}`, `/media?name=${encodeURIComponent(name)}`)
    const sampleMedia = mediaOf('samples').map(({ sampleId }) => sampleId)
    try {
      await send(`${step}.json`, `/seed/${step}`, (bytes) => {
        const json = decodeJson(bytes)
        if (!isRecord(json)) throw new Error('Expected { "pages": [ … ] }')
        return { ...json, ...(step === 'content' && withSamples && { sampleMedia }) }
      })
      loaded.push(step)
    } catch (error) {
      // Someone else may have loaded it meanwhile, or only the answer was lost.
      if ((await readState().catch(() => Promise.reject(error))).next === step) throw error
    }
  }
  onProgress?.(total, total)
  return loaded
}
