import type { ComponentChildren, JSX } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { limits, megabytes } from '../../core/config/limits.ts'
import type { Medium } from '../../core/protocol/pages.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { upload } from '../state/api.ts'
import { type Kind, kindOf } from './kinds.ts'

interface Props {
  kind: Kind
  multiple: boolean
  onUploaded(medium: Medium): void
  children?: ComponentChildren
}

export function DropZone({ kind, multiple, onUploaded, children }: Props): JSX.Element {
  const input = useRef<HTMLInputElement>(null)
  const [isOver, setOver] = useState(false)
  /** How far each file has come, why it failed, or what to know of it. */
  const [states, setStates] = useState<ReadonlyMap<File, number | string | Error>>(new Map())

  const maxBytes = kind === 'image' ? limits.uploadBytes : limits.fileBytes

  /** One after another, so that they arrive in their order. */
  async function take(list: FileList | null | undefined): Promise<void> {
    const files = [...(list ?? [])].slice(0, multiple ? undefined : 1)
    const set = (file: File, state: number | string | Error | undefined): void =>
      setStates((old) =>
        state === undefined
          ? new Map([...old].filter(([each]) => each !== file))
          : new Map(old).set(file, state),
      )
    setStates(new Map(files.map((file) => [file, 0])))
    for (const file of files) {
      try {
        if (file.size > maxBytes) throw new Error(`An upload can be at most ${megabytes(maxBytes)}`)
        const medium = await upload(file, (share) => set(file, share))
        if (kindOf(medium) !== kind)
          throw new Error(
            `This is ${kind === 'image' ? 'not an' : 'an'} image, so it was saved under ${kind === 'image' ? 'Files' : 'Images'}.`,
          )
        onUploaded(medium)
        set(file, medium.notes?.join(' '))
      } catch (error) {
        set(file, new Error(messageOf(error)))
      }
    }
  }

  const drag =
    (isOver: boolean) =>
    (event: DragEvent): void => {
      event.preventDefault()
      setOver(isOver)
      if (event.type === 'drop') void take(event.dataTransfer?.files)
    }

  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: its button does the same by keyboard
    <div
      class="drop-zone"
      data-over={isOver}
      onDragOver={drag(true)}
      onDragLeave={drag(false)}
      onDrop={drag(false)}
    >
      <span class="notes">
        Drop {multiple ? `${kind}s` : kind === 'image' ? 'an image' : 'a file'} here
      </span>
      <button type="button" onClick={() => input.current?.click()}>
        Upload
      </button>
      {children}
      <input
        ref={input}
        hidden
        type="file"
        accept={kind === 'image' ? 'image/*' : undefined}
        multiple={multiple}
        onChange={({ currentTarget }) => {
          void take(currentTarget.files)
          currentTarget.value = ''
        }}
      />
      {Array.from(states, ([{ name }, state]) =>
        typeof state !== 'number' ? (
          <p key={name} class={state instanceof Error ? 'error' : 'notes'} role="alert">
            {name}: {messageOf(state)}
          </p>
        ) : (
          <p key={name} class="notes">
            {name} <progress value={state} aria-label={`Uploading ${name}`} />
          </p>
        ),
      )}
    </div>
  )
}
