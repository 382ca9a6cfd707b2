import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { ReferenceSettings } from '../../fields/references.ts'
import type { PageDocument, PageSummary } from '../../protocol/pages.ts'
import { Selector, selector } from '../../selector/selector.ts'
import { ApiError, api } from '../state/api.ts'
import { findPages, isRegion, refreshPages, searchFor } from '../state/pages.ts'
import { pageTemplates } from '../state/site.ts'
import { type Choice, Chooser } from '../ui/chooser.tsx'
import { ask } from '../ui/dialog.tsx'
import { useLoad } from '../ui/load.tsx'

export type Picked = Pick<PageSummary, 'id' | 'path' | 'title'>

function selectorFor(
  text: string,
  { templates, parent, selector: own }: ReferenceSettings,
): Selector {
  const parts = [
    own && Object.assign(new Selector(), { text: own }),
    templates && selector`template=${templates}`,
    parent && selector`has_parent=${parent}`,
    searchFor(text),
  ]
  return parts.reduceRight<Selector>(
    (rest, part) => (part ? selector`${part}, ${rest}` : rest),
    selector`limit=30`,
  )
}

/** Published, so that the reference shows, unless its template has fields that must be filled in first. */
async function createTarget(
  title: string,
  { parent = '/', templates }: ReferenceSettings,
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
  answer,
}: {
  settings: ReferenceSettings
  answer(page: Picked): void
}): JSX.Element {
  const [query, setQuery] = useState('')
  const found = useLoad(
    async () => ({ query, ...(await findPages(selectorFor(query, settings))) }),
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
      choose: () => createTarget(title, settings).then(answer),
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
  settings: ReferenceSettings = {},
): Promise<Picked | undefined> =>
  ask<Picked>(title, (answer) => <Picker settings={settings} answer={answer} />)
