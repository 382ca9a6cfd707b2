import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import type { Focus } from '../../core/media/names.ts'
import type { Medium } from '../../core/protocol/pages.ts'
import { listOf } from '../../core/utils/json.ts'
import { DropZone } from '../media/drop-zone.tsx'
import { chooseFocus } from '../media/focus.tsx'
import { chooseMedium, thumbnailOf } from '../media/library.tsx'
import { IconButton } from '../ui/icon.tsx'
import type { ControlProps } from './control.ts'
import { asList, Entries } from './entries.tsx'

type FieldPathTarget = Pick<Medium, 'id' | 'alt'> & { focus?: Focus | null }

export function Images({ field, value, aria, writing, onChange }: ControlProps): JSX.Element {
  const isSingle = field.type === 'image'
  const change = asList(onChange, isSingle)
  const element = useRef<HTMLFieldSetElement>(null)
  function add(medium: Medium | undefined): void {
    if (!medium) return
    change((stored) => [
      ...listOf(stored),
      { id: medium.id, alt: medium.alt, ...(medium.focus && { focus: medium.focus }) },
    ])
    // On to its alt text, unless the editor has gone elsewhere meanwhile.
    setTimeout(() => {
      if (isSingle && element.current?.contains(document.activeElement))
        element.current.querySelector('input')?.focus()
    })
  }
  const update = (index: number, values: Partial<FieldPathTarget>): void =>
    change((stored) =>
      listOf<FieldPathTarget>(stored).map((image, at) =>
        at === index ? { ...image, ...values } : image,
      ),
    )

  return (
    <fieldset ref={element} class="picker" {...aria}>
      <Entries
        entries={listOf<FieldPathTarget>(value)}
        nameOf={(_, index) => `image ${index + 1}`}
        onChange={change}
      >
        {({ id, alt, focus }, index) => (
          <>
            <img src={thumbnailOf(id)} alt="" loading="lazy" />
            <input
              aria-label={`Alt text of image ${index + 1}`}
              placeholder="Alt text: what does it show?"
              {...writing}
              value={alt}
              onInput={(event) => update(index, { alt: event.currentTarget.value })}
            />
            <IconButton
              icon="crosshairs"
              label={`Focal point of image ${index + 1}`}
              onClick={() =>
                chooseFocus(thumbnailOf(id), focus).then(
                  (chosen) => chosen && update(index, { focus: chosen }),
                )
              }
            />
          </>
        )}
      </Entries>
      <DropZone kind="image" multiple={!isSingle} onUploaded={add}>
        <button type="button" onClick={() => chooseMedium('image').then(add)}>
          Library
        </button>
      </DropZone>
    </fieldset>
  )
}
