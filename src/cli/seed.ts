import { existsSync, readFileSync } from 'node:fs'
import type { Import } from '../core/protocol/operations.ts'
import type { Outline } from '../core/protocol/pages.ts'
import { loadSeed } from '../core/seed/load-seed.ts'
import { selector } from '../core/selector/selector.ts'
import type { Client } from './client.ts'
import { Failure } from './command-line.ts'
import { FIRST_IMPORT } from './first-content.ts'
import { endProgress } from './progress.ts'
import { CONTENT, readSeed } from './seed-files.ts'

const MENU_ENTRIES = 8

const find = async (client: Client, selector: string): Promise<Outline['pages']> =>
  (await client.call<Outline>('GET', `/outline?${new URLSearchParams({ selector })}`)).pages

/** Onto the pages of a source, among which samples have no place. */
async function addContent(client: Client): Promise<void> {
  const { media, read } = readSeed()
  for (const { name } of media.filter(({ sampleId }) => !sampleId))
    await client.call(
      'POST',
      `/media?${new URLSearchParams({ name })}`,
      await read(`media/${name}`),
    )
  const content: { pages: { path: string }[] } = JSON.parse(readFileSync(CONTENT, 'utf8'))
  const pages = []
  // The source may have a page of its own at such a path as /search/.
  for (const page of content.pages)
    if ((await find(client, String(selector`path=${page.path}, include=all`))).length === 0)
      pages.push(page)
  if (pages.length > 0) await client.call('POST', '/import', { ...content, pages })
}

/** The source that `init --content` has named. Unless that brings a menu, its first pages make one. */
async function importSource(client: Client): Promise<void> {
  const { importFiles } = await import('./import/index.ts')
  const { words: args, options } = JSON.parse(readFileSync(FIRST_IMPORT, 'utf8'))
  const { text } = await importFiles({ args, options }, client)
  endProgress()
  console.log(text.filter(Boolean).join('\n'))
  if (existsSync(CONTENT)) await addContent(client)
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

async function importFirst(client: Client): Promise<void> {
  // Every page hangs from the root, so a site without one is empty.
  const isEmpty = (await find(client, 'path=/, include=all')).length === 0
  const { imports } = await client.call<{ imports: Import[] }>('GET', '/imports')
  if (isEmpty || (imports.length === 1 && imports[0]?.state === 'open')) await importSource(client)
}

async function loadContent(client: Client): Promise<void> {
  const loaded = await loadSeed(client.call.bind(client), readSeed(), { samples: true })
  if (loaded.includes('content')) console.log(`Loaded ${CONTENT} into the empty database.`)
  if (loaded.includes('samples'))
    console.log("Loaded site/samples.json. The editor's start screen can remove the samples.")
}

/** Gives a site that has no page yet its first content, or finishes that. A failure is told, and stops nothing else. */
export async function seed(client: Client): Promise<void> {
  try {
    if (existsSync(FIRST_IMPORT)) await importFirst(client)
    else if (existsSync(CONTENT)) await loadContent(client)
  } catch (error) {
    endProgress()
    const { message } = error as Error
    const what = existsSync(FIRST_IMPORT)
      ? `${FIRST_IMPORT}: `
      : message.startsWith('site/')
        ? ''
        : `${CONTENT}: `
    const details = error instanceof Failure ? error.details : []
    console.error([`Could not load ${what}${message}`, ...details].join('\n  '))
  }
}
