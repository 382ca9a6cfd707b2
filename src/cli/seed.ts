import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Outline } from '../protocol/pages.ts'
import type { Client } from './client.ts'
import { filesIn } from './files.ts'

const CONTENT = 'site/content.json'
const MEDIA = 'site/media'

/** Gives a site that has no page yet its first content. A failure is told, and stops nothing else. */
export async function seed(client: Client): Promise<void> {
  try {
    // Every page hangs from the root, so a site without one is empty.
    const { pages } = await client.call<Outline>('GET', '/outline?selector=path=/,include=all')
    if (pages.length > 0 || !existsSync(CONTENT)) return
    for (const name of existsSync(MEDIA) ? filesIn(MEDIA) : []) {
      await client.call(
        'POST',
        `/media?${new URLSearchParams({ name })}`,
        readFileSync(join(MEDIA, name)),
      )
    }
    await client.call('POST', '/import', readFileSync(CONTENT))
    console.log(`Loaded ${CONTENT} into the empty database.`)
  } catch (error) {
    console.error(`Could not load ${CONTENT}: ${(error as Error).message}`)
  }
}
