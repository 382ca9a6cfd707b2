import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Import } from '../core/protocol/operations.ts'
import type { Outline } from '../core/protocol/pages.ts'
import type { Client } from './client.ts'
import { Failure } from './command-line.ts'
import { filesIn } from './files.ts'
import { FIRST_IMPORT } from './first-content.ts'
import { endProgress } from './progress.ts'

const CONTENT = 'site/content.json'
const SAMPLES = 'site/samples.json'
const MEDIA = 'site/media'
const MENU_ENTRIES = 8

const find = async (client: Client, selector: string): Promise<Outline['pages']> =>
  (await client.call<Outline>('GET', `/outline?${new URLSearchParams({ selector })}`)).pages

async function loadContent(client: Client): Promise<void> {
  for (const name of existsSync(MEDIA) ? filesIn(MEDIA) : [])
    await client.call(
      'POST',
      `/media?${new URLSearchParams({ name })}`,
      readFileSync(join(MEDIA, name)),
    )
  await client.call('POST', '/import', readFileSync(CONTENT))
  if (existsSync(SAMPLES)) await client.call('POST', '/import', readFileSync(SAMPLES))
}

/** The source that `init --content` has named. Unless that brings a menu, its first pages make one. */
async function importSource(client: Client): Promise<void> {
  const { importFiles } = await import('./import/index.ts')
  const { text } = await importFiles(JSON.parse(readFileSync(FIRST_IMPORT, 'utf8')), client)
  endProgress()
  console.log(text.filter(Boolean).join('\n'))
  if (existsSync(CONTENT)) await loadContent(client)
  if ((await find(client, 'path=/_menu/, include=all')).length > 0) return
  const entries = [
    { page: '/', text: 'Home' },
    ...(await find(client, `parent=/, limit=${MENU_ENTRIES}`)).map(({ id }) => ({ page: id })),
  ]
  const content = entries.map((fields) => ({ type: 'menu-link', fields }))
  await client.call('POST', '/import', {
    pages: [{ path: '/_menu/', template: '_menu', title: 'Menu', fields: { content } }],
  })
}

/** Returns a site that has no page yet its first content. A failure is told, and stops nothing else. */
export async function seed(client: Client): Promise<void> {
  const file = [FIRST_IMPORT, CONTENT].find(existsSync)
  try {
    // Every page hangs from the root, so a site without one is empty.
    const isEmpty = (await find(client, 'path=/, include=all')).length === 0
    if (file === FIRST_IMPORT) {
      const { imports } = await client.call<{ imports: Import[] }>('GET', '/imports')
      if (isEmpty || (imports.length === 1 && imports[0]?.state === 'open'))
        await importSource(client)
    } else if (file && isEmpty) {
      await loadContent(client)
      console.log(`Loaded ${CONTENT} into the empty database.`)
    }
  } catch (error) {
    endProgress()
    const details = error instanceof Failure ? error.details : []
    console.error([`Could not load ${file}: ${(error as Error).message}`, ...details].join('\n  '))
  }
}
