/** A site's first content as it lies in `site/`, and as static files for the editor. */
import { createHash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { decode } from '../core/media/decode.ts'
import type { PublishedSeed } from '../core/protocol/seed.ts'
import type { SeedSource } from '../core/seed/load-seed.ts'
import { filesIn } from './files.ts'
import { FIRST_IMPORT } from './first-content.ts'

export const CONTENT = 'site/content.json'

/** Set by a command that loads the content by itself, for the `flexedge assets` that it runs. */
export const SEEDS_ITSELF = 'FLEXEDGE_SEEDS_ITSELF'

/** A static file has at most 25 MiB. */
const PART_BYTES = 20 * 1024 * 1024
/** The free plan has 20,000 static files, and most are for the site itself. */
const MAX_MEDIA = 2_000

const hashOf = (bytes: Uint8Array | string): string =>
  createHash('sha256').update(bytes).digest('hex').slice(0, 32)

export function readSeed(folder = 'site'): SeedSource {
  const has = (file: string): boolean => existsSync(join(folder, file))
  const read = (file: string): Buffer<ArrayBuffer> => readFileSync(join(folder, file))
  const [content = '', samples = ''] = ['content.json', 'samples.json'].map((file) =>
    has(file) ? decode(read(file), 'windows-1252') : '',
  )
  /** An id begins with the hash of its file. */
  function sampleIdOf(name: string): string | undefined {
    const id = new RegExp(`${hashOf(read(`media/${name}`))}-[\\dx]+\\.[a-z\\d]+`)
    return id.test(content) ? undefined : id.exec(samples)?.[0]
  }
  const isHidden = (path: string): boolean => /(?:^|\/)\./.test(path)
  const names = has('media') ? filesIn(join(folder, 'media'), isHidden) : []
  return {
    hasSamples: has('samples.json'),
    media: names.map((name) => ({ name, sampleId: samples ? sampleIdOf(name) : undefined })),
    read: async (file) => read(file),
  }
}

export interface SeedAssets {
  /** The folder's URL. It is a hash of all that is in it, since the content may be restricted. */
  url: string
  /** By their paths in the output. */
  files: Map<string, Buffer>
}

/** Undefined where the editor has nothing to load. */
export async function seedAssets(): Promise<SeedAssets | undefined> {
  if (process.env[SEEDS_ITSELF] || !existsSync(CONTENT) || existsSync(FIRST_IMPORT)) return
  const { hasSamples, media, read } = readSeed()
  if (media.length > MAX_MEDIA)
    return void console.error(
      `site/media has over ${MAX_MEDIA} files, so the editor cannot load the first content. "flexedge deploy" can.`,
    )
  const index: PublishedSeed = { hasSamples, media, parts: {} }
  // By their hashes: no name has to survive a URL, and no file is served as a page or a script.
  const files = new Map<string, Buffer>()
  const json = ['content.json', ...(hasSamples ? ['samples.json'] : [])]
  for (const file of [...json, ...media.map(({ name }) => `media/${name}`)]) {
    const bytes = Buffer.from(await read(file))
    const names: string[] = []
    for (let start = 0; start < bytes.length; start += PART_BYTES) {
      const part = bytes.subarray(start, start + PART_BYTES)
      const name = `${hashOf(part)}.bin`
      files.set(name, part)
      names.push(name)
    }
    index.parts[file] = names
  }
  const text = JSON.stringify(index)
  files.set('index.json', Buffer.from(text))
  const folder = `admin/seed/${hashOf(text)}/`
  return {
    url: `/${folder}`,
    files: new Map(Array.from(files, ([name, contents]) => [folder + name, contents])),
  }
}
