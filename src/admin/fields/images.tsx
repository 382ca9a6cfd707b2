import type { JSX } from 'preact'
import type { Medium } from '../../protocol/pages.ts'
import { DropZone } from '../media/drop-zone.tsx'
import { chooseImage, thumbnailOf } from '../media/library.tsx'
import { type ControlProps, listOf } from './control.ts'
import { asList, Entries } from './entries.tsx'

type Placed = Pick<Medium, 'id' | 'alt'>

export function Images({ field, value, aria, onChange }: ControlProps): JSX.Element {
  const isSingle = field.type === 'image'
  const change = asList(onChange, isSingle)
  const add = (medium: Medium | undefined): void =>
    medium && change((stored) => [...listOf(stored), { id: medium.id, alt: medium.alt }])
  const describe = (index: number, alt: string): void =>
    change((stored) =>
      listOf<Placed>(stored).map((image, at) => (at === index ? { ...image, alt } : image)),
    )

  return (
    <fieldset class="picker" {...aria}>
      <Entries
        entries={listOf<Placed>(value)}
        nameOf={(_, index) => `image ${index + 1}`}
        onChange={change}
      >
        {({ id, alt }, index) => (
          <>
            <img src={thumbnailOf(id)} alt="" loading="lazy" />
            <input
              aria-label={`Alt text of image ${index + 1}`}
              placeholder="Alt text: what does it show?"
              value={alt}
              onInput={(event) => describe(index, event.currentTarget.value)}
            />
          </>
        )}
      </Entries>
      <DropZone multiple={!isSingle} onUploaded={add}>
        <button type="button" onClick={() => chooseImage().then(add)}>
          Library
        </button>
      </DropZone>
    </fieldset>
  )
}
