import type { JSX } from 'preact'
import { useContext } from 'preact/hooks'
import type { ReferenceSettings } from '../../core/fields/references.ts'
import { listOf } from '../../core/utils/json.ts'
import { choosePage } from '../picker/picker.tsx'
import { PageLanguage } from '../state/languages.ts'
import { pageWithId } from '../state/pages.ts'
import { labelOf } from '../state/site.ts'
import type { ControlProps } from './control.ts'
import { asList, Entries } from './entries.tsx'

function nameOf(id: number): string {
  const page = pageWithId(id)
  return page ? page.title || page.path : page === null ? 'A deleted page' : '…'
}

export function References({ field, value, aria, onChange }: ControlProps): JSX.Element {
  const isSingle = field.type === 'page'
  const change = asList(onChange, isSingle)
  const ids = listOf<number>(value)
  const language = useContext(PageLanguage)

  async function add(): Promise<void> {
    const page = await choosePage(
      labelOf(field),
      field as ReferenceSettings<readonly string[]>,
      language,
    )
    if (page) change((stored) => [...listOf(stored).filter((id) => id !== page.id), page.id])
  }

  return (
    <fieldset class="picker" {...aria}>
      <Entries entries={ids} nameOf={nameOf} onChange={change}>
        {(id) => (
          <span>
            {nameOf(id)}{' '}
            {pageWithId(id)?.status === 'unpublished' && <span class="badge">unpublished</span>}
          </span>
        )}
      </Entries>
      <button type="button" onClick={add}>
        {!isSingle ? 'Add a page' : ids.length > 0 ? 'Choose another' : 'Choose a page'}
      </button>
    </fieldset>
  )
}
