/** Imports a corpus into an empty site on workerd, and asks it the queries over loopback. */
import { basename } from 'node:path'
import { convertV4MiniflareOptions, Miniflare } from 'miniflare'
import { inGroups } from '../../src/core/utils/groups.ts'
import type { Page } from '../content.ts'
import { timed } from '../load.ts'
import type { Document } from './corpora.ts'
import type { Query } from './query.ts'

process.env.CLOUDFLARE_CF_FETCH_ENABLED = 'false'

/** Few enough to be indexed in their own batch, and not in the background. */
const PAGES_PER_IMPORT = 100

export interface Answer {
  /** The top ten, by id. For a typo that finds nothing, those of its correction. */
  ids: string[]
  correction?: string
}

const pagesOf = (documents: Document[]): Page[] => [
  // The form is the home page, under a title that no query finds.
  { path: '/', template: 'search', title: '0', fields: {} },
  ...documents.map(({ id, title, text }) => ({
    path: `/${id}/`,
    template: 'document',
    title,
    fields: { text },
  })),
]

async function search(port: number, typed: string): Promise<Answer> {
  const { text } = await timed(port, `/?${new URLSearchParams({ q: typed })}`)
  const { urls, correction }: { urls: string[]; correction?: string } = JSON.parse(text)
  return { ids: urls.slice(0, 10).map((url) => basename(url)), correction }
}

async function answer(port: number, { kind, text }: Query): Promise<Answer> {
  const { ids, correction } = await search(port, text)
  const isFollowed = kind === 'typo' && ids.length === 0 && correction
  return { ids: isFollowed ? (await search(port, correction)).ids : ids, correction }
}

export async function ask(
  script: string,
  documents: Document[],
  queries: Query[],
): Promise<Answer[]> {
  const runtime = new Miniflare(
    convertV4MiniflareOptions({
      host: '127.0.0.1',
      modules: true,
      script,
      compatibilityDate: '2026-12-01',
      d1Databases: ['DB'],
      bindings: { ADMIN_TOKEN: 'bench' },
    }),
  )
  try {
    const port = Number((await runtime.ready).port)
    for (const pages of inGroups(pagesOf(documents), PAGES_PER_IMPORT))
      await timed(port, '/api/import', {
        method: 'POST',
        headers: { Authorization: 'Bearer bench' },
        body: JSON.stringify({ pages }),
      })
    const answers: Answer[] = []
    for (const query of queries) answers.push(await answer(port, query))
    return answers
  } finally {
    await runtime.dispose()
  }
}
