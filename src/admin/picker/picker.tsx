import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { ReferenceSettings } from '../../core/fields/references.ts'
import type { PageDocument, PageSummary } from '../../core/protocol/pages.ts'
import type { Language } from '../../core/schema/languages.ts'
import { type Selector, selector } from '../../core/selector/selector.ts'
import { ApiError, api } from '../state/api.ts'
import { languages, versionsOf } from '../state/languages.ts'
import { findPages, isRegion, literal, refreshPages } from '../state/pages.ts'
import { pageTemplates } from '../state/site.ts'
import { type Choice, Chooser } from '../ui/chooser.tsx'
import { ask } from '../ui/dialog.tsx'
import { useLoad } from '../ui/load.tsx'

export type Picked = Pick<PageSummary, 'id' | 'path' | 'title'>

/** A field's `parent` in all languages, with the one for the page that is being edited first. */
async function parentsOf(
  { parent }: ReferenceSettings<readonly string[]>,
  language: Language | undefined,
): Promise<string[]> {
  if (!parent || !languages.value.areSeveral) return parent ? [parent] : []
  const [found] = (await findPages(selector`path=${parent}`, { follow: 'true' })).pages
  const versions = found ? await versionsOf(found.id) : []
  const own = versions.filter((version) => version.language === language?.code)
  return [...own.map(({ path }) => path), parent, ...versions.map(({ path }) => path)]
}

function selectorFor(
  { templates, selector: own }: ReferenceSettings<readonly string[]>,
  parents: readonly string[],
): Selector {
  const parts = [
    own && literal(own),
    templates && selector`template=${templates}`,
    parents.length > 0 && selector`has_parent=${parents}`,
  ]
  return parts.reduceRight<Selector>(
    (rest, part) => (part ? selector`${part}, ${rest}` : rest),
    selector`limit=30`,
  )
}

/** By path, since `language` may be a field of the site's own. */
function inBranchOf({ root }: Language): Selector {
  const others = languages.value.all
    .map((each) => each.root)
    .filter((each) => each !== root && each.startsWith(root))
  return selector`path^=${root}, !path^=${others}`
}

/** Published, so that the reference shows, unless its template has fields that must be filled in first. */
async function createTarget(
  title: string,
  { templates }: ReferenceSettings<readonly string[]>,
  parent: string,
): Promise<Picked> {
  const page = { parent, title, template: templates?.[0] ?? pageTemplates()[0]?.name }
  const created = await api<PageDocument>('POST', '/pages', { ...page, status: 'published' }).catch(
    (error) => {
      if (!(error instanceof ApiError && error.status === 422)) throw error
      return api<PageDocument>('POST', '/pages', page)
    },
  )
  void refreshPages()
  return created
}

function Picker({
  settings,
  language,
  answer,
}: {
  settings: ReferenceSettings<readonly string[]>
  language: Language | undefined
  answer(page: Picked): void
}): JSX.Element {
  const [query, setQuery] = useState('')
  const [parents] = useState(() => parentsOf(settings, language))
  const found = useLoad(
    async () => {
      const parentKeys = await parents
      const wanted = selectorFor(settings, parentKeys)
      // Those in the page's own language come first.
      const own =
        language &&
        languages.value.areSeveral &&
        findPages(selector`${wanted}, ${inBranchOf(language)}`, { q: query, follow: 'true' })
      const found = (
        await Promise.all([own, findPages(wanted, { q: query, follow: 'true' })])
      ).flatMap((each) => (each ? each.pages : []))
      return {
        query,
        parentKeys,
        pages: [...new Map(found.map((page) => [page.id, page])).values()],
      }
    },
    [query],
    query ? 150 : 0,
  )
  const pages =
    found.value?.query === query ? found.value.pages.filter((page) => !isRegion(page)) : undefined
  const title = query.trim()
  const choices = pages?.map(
    (page): Choice => ({
      title: page.title || page.path,
      detail: page.path,
      icon: page.status === 'published' ? 'file' : 'eye-slash',
      choose: () => answer(page),
    }),
  )
  if (settings.addable && title && !pages?.some((page) => page.title === title)) {
    choices?.push({
      title: `Create “${title}”`,
      icon: 'plus',
      choose: () =>
        createTarget(title, settings, found.value?.parentKeys[0] ?? language?.root ?? '/').then(
          answer,
        ),
    })
  }
  return (
    <>
      <Chooser label="Search pages" query={query} onQuery={setQuery} choices={choices} />
      {found.error && <p class="error">{found.error}</p>}
    </>
  )
}

export const choosePage = (
  title: string,
  settings: ReferenceSettings<readonly string[]> = {},
  language?: Language,
): Promise<Picked | undefined> =>
  ask<Picked>(title, (answer) => <Picker settings={settings} language={language} answer={answer} />)
