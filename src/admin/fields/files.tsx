import type { JSX } from 'preact'
import type { FileSettings } from '../../core/fields/media.ts'
import { MediaFile } from '../../core/media/file.ts'
import { isAcceptedFile } from '../../core/media/file-types.ts'
import type { Medium } from '../../core/protocol/pages.ts'
import { listOf } from '../../core/utils/json.ts'
import { DropZone } from '../media/drop-zone.tsx'
import { showSize } from '../media/kinds.ts'
import { chooseMedium } from '../media/library.tsx'
import { report } from '../state/notices.ts'
import type { ControlProps } from './control.ts'
import { asList, Entries } from './entries.tsx'

type FieldPathTarget = Pick<Medium, 'id' | 'name'>

export function Files({ field, value, aria, onChange }: ControlProps): JSX.Element {
  const isSingle = field.type === 'file'
  const { accept } = field as FileSettings
  const change = asList(onChange, isSingle)

  function add({ id, name }: Medium): void {
    if (accept && !isAcceptedFile(id, accept))
      throw new Error(`This field accepts only ${accept.join(' or ')}. The file is in the library.`)
    change((stored) => [...listOf(stored), { id, name }])
  }

  return (
    <fieldset class="picker" {...aria}>
      <Entries
        entries={listOf<FieldPathTarget>(value)}
        nameOf={({ name }, index) => name || `file ${index + 1}`}
        onChange={change}
      >
        {({ id, name = '' }) => {
          const file = new MediaFile(id, name)
          return (
            <span>
              <a href={file.url} target="_blank" rel="noopener">
                {file.name}
              </a>{' '}
              <small>{showSize(file.bytes)}</small>
            </span>
          )
        }}
      </Entries>
      <DropZone kind="file" multiple={!isSingle} onUploaded={add}>
        <button
          type="button"
          onClick={() =>
            chooseMedium('file', accept)
              .then((medium) => medium && add(medium))
              .catch(report)
          }
        >
          Library
        </button>
      </DropZone>
    </fieldset>
  )
}
