/** What the editor knows of pages other than the open one: the branches of the tree, and titles by id. */

import { signal } from '@preact/signals'
import { limits } from '../../core/config/limits.ts'
import type { AccessRules, Outline, PageDocument, PageSummary } from '../../core/protocol/pages.ts'
import { Selector, selector } from '../../core/selector/selector.ts'
import { keyOf, lineage, parentKey } from '../../core/url/path.ts'
import { inGroups } from '../../core/utils/groups.ts'
import { api } from './api.ts'
import { languages } from './languages.ts'
import { site } from './site.ts'

const PER_STEP = 100

/** Null for a page that does not exist. */
const summaries = signal<ReadonlyMap<number, PageSummary | null>>(new Map())

/** The children of each expanded page by its key, and under '' the root. */
export const branches = signal<ReadonlyMap<string, Outline>>(new Map())

/** Counts up whenever pages have changed, for whatever shows them. */
export const pagesChanged = signal(0)

/** `q` are words that they must have. With `follow`, a path also means a page that has moved from there. */
export async function findPages(
  wanted: Selector,
  options: { q?: string; fields?: string; count?: 'true'; follow?: 'true'; history?: 'true' } = {},
): Promise<Outline> {
  const found = await api<Outline>(
    'GET',
    `/outline?${new URLSearchParams({ ...options, selector: `${wanted}, include=all` })}`,
  )
  summaries.value = new Map([
    ...summaries.peek(),
    ...found.pages.map((page) => [page.id, page] as const),
  ])
  return found
}

const asked = new Set<number>()
let waiting: number[] = []

async function lookUp(ids: number[]): Promise<void> {
  await findPages(selector`id=${ids}`)
  summaries.value = new Map([...ids.map((id) => [id, null] as const), ...summaries.peek()])
}

/** Undefined until it is loaded. All that one render asks for is fetched together. */
export function pageWithId(id: number): PageSummary | null | undefined {
  const known = summaries.value.get(id)
  if (known !== undefined || asked.has(id)) return known
  asked.add(id)
  if (waiting.push(id) === 1) {
    setTimeout(() => {
      for (const ids of inGroups(waiting, PER_STEP)) lookUp(ids).catch(() => asked.clear())
      waiting = []
    })
  }
  return undefined
}

function setBranch(key: string, branch: Outline | undefined): void {
  const next = new Map(branches.peek())
  if (branch) next.set(key, branch)
  else next.delete(key)
  branches.value = next
}

const children = (key: string, start: number, limit: number): Promise<Outline> =>
  findPages(key ? selector`parent=${key}, start=${start}, limit=${limit}` : selector`path=/`)

export const isRegion = ({ path }: { path: string }): boolean =>
  site.value.templates.some(
    ({ region }) => region && languages.value.counterparts(region).includes(path),
  )

export async function expand(key: string): Promise<void> {
  const shown = branches.peek().get(key)?.pages.length ?? 0
  setBranch(
    key,
    await children(key, 0, Math.min(Math.max(shown, PER_STEP), limits.selectorResults)),
  )
}

export const collapse = (key: string): void => setBranch(key, undefined)

export async function showMore(key: string): Promise<void> {
  const shown = branches.peek().get(key)?.pages ?? []
  const { pages, more } = await children(key, shown.length, PER_STEP)
  setBranch(key, { pages: [...shown, ...pages], more })
}

/** Expands the ancestors of a page. */
export async function reveal(path: string): Promise<void> {
  const keys = ['', '/', ...lineage(keyOf(path)).slice(1, -1)]
  await Promise.all(keys.filter((key) => !branches.peek().has(key)).map(expand))
}

export async function refreshPages(): Promise<void> {
  // Those that were missing may be back.
  asked.clear()
  summaries.value = new Map([...summaries.peek()].filter(([, page]) => page))
  await Promise.all(Array.from(branches.peek().keys(), expand))
  pagesChanged.value++
}

/** Drops what is known of a branch that has left the site. Returns the ids of its pages. */
export function forgetBranch(path: string): number[] {
  const ids = [...summaries.peek()].flatMap(([id, page]) =>
    page && keyOf(page.path).startsWith(keyOf(path)) ? id : [],
  )
  summaries.value = new Map([...summaries.peek()].filter(([id]) => !ids.includes(id)))
  return ids
}

/** By its id, since a path that the editor has held for a while may be another page's by now. */
export const pageRoute = ({ id }: { id: number }): string => `/pages/@${id}`

export const patchPage = (page: { id: number }, changes: object): Promise<PageDocument> =>
  api('PATCH', pageRoute(page), changes)

/** The page as it is now. */
export const readPage = (page: { id: number }): Promise<PageDocument> => api('GET', pageRoute(page))

/** The page that it is below now. */
export const readParent = async (page: { id: number }): Promise<PageDocument> =>
  api('GET', `/pages${encodeURI(parentKey(keyOf((await readPage(page)).path)) ?? '/')}`)

export const rulesOf = async ({ id }: { id: number }): Promise<AccessRules['rules']> =>
  (await api<AccessRules>('GET', `/access/@${id}`)).rules

/** For text that the code, and no user, has written. */
export const literal = (text: string): Selector => Object.assign(new Selector(), { text })
