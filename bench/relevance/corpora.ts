/** The two public corpora, each read at a pinned commit out of a local clone. */
import { execFileSync } from 'node:child_process'
import { basename } from 'node:path'
import { load } from 'js-yaml'
import { ENGLISH_QUERIES } from './english.ts'
import { GERMAN_QUERIES } from './german.ts'
import type { Query } from './query.ts'

export interface Document {
  id: string
  title: string
  text: string
}

type Git = (...words: string[]) => string

export interface Corpus {
  language: string
  url: string
  commit: string
  queries: Query[]
  read(git: Git, commit: string): Document[]
}

/** The recipes of based.cooking, by Luke Smith and its contributors. Public domain (Unlicense). */
const RECIPES: Corpus = {
  language: 'en',
  url: 'https://github.com/LukeSmithxyz/based.cooking',
  commit: '2d8642ec41ccc6162ec3123c15024dd3d22cc33b',
  queries: ENGLISH_QUERIES,
  read: (git, commit) =>
    git('ls-tree', '--name-only', commit, 'content/')
      .split('\n')
      .filter((path) => /^content\/[^_].*\.md$/.test(path))
      .map((path) => {
        const [, head = '', ...body] = git('show', `${commit}:${path}`).split(/^---\s*$/m)
        return {
          id: basename(path, '.md'),
          title: String(load(/^title:(.*)/m.exec(head)?.[1]?.trim() ?? '')),
          // Without images and the targets of links, which no visitor reads.
          text: body.join('').replace(/!\[.*?\]\(.*?\)|(?<=\])\(.*?\)/g, ''),
        }
      }),
}

/** From sales to treasure trove: contracts, torts, possession and ownership. */
const [FIRST_SECTION, LAST_SECTION] = [433, 984]
const SECTION = /^#+ § (\d+[a-z]?) (.+)\n([^#]*)/gm

/** The German Civil Code, as the Bundes-Git project has it in Markdown. An official work, free of copyright. */
const CIVIL_CODE: Corpus = {
  language: 'de',
  url: 'https://github.com/bundestag/gesetze',
  commit: '77abca2ceea3b7b89ea70afb13b5dd55415eb124',
  queries: GERMAN_QUERIES,
  read: (git, commit) =>
    [...git('show', `${commit}:b/bgb/index.md`).matchAll(SECTION)]
      .map(([, id = '', title = '', text = '']) => ({ id, title, text }))
      .filter(({ id, title }) => {
        const number = Number.parseInt(id, 10)
        return number >= FIRST_SECTION && number <= LAST_SECTION && !title.includes('weggefallen')
      }),
}

export const CORPORA = [RECIPES, CIVIL_CODE]

export function documentsOf(corpus: Corpus, repository: string): Document[] {
  const git: Git = (...words) =>
    execFileSync('git', ['-C', repository, ...words], {
      encoding: 'utf8',
      maxBuffer: 2 ** 24,
      stdio: 'pipe',
      env: { ...process.env, GIT_NO_LAZY_FETCH: '1' },
    })
  try {
    git('cat-file', '-e', corpus.commit)
  } catch (cause) {
    throw new Error(`${repository} is not a clone of ${corpus.url} with ${corpus.commit}`, {
      cause,
    })
  }
  const documents = corpus.read(git, corpus.commit)
  const ids = new Set(documents.map(({ id }) => id))
  const unknown = corpus.queries.flatMap(({ wanted }) => wanted).filter((id) => !ids.has(id))
  if (unknown.length > 0) throw new Error(`These labels name no document: ${unknown.join(', ')}`)
  return documents
}
