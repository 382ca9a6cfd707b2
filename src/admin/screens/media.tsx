import type { JSX } from 'preact'
import type { Medium } from '../../protocol/pages.ts'
import { kindOf, showSize } from '../media/kinds.ts'
import { Library } from '../media/library.tsx'
import { api } from '../state/api.ts'
import { ask, confirm } from '../ui/dialog.tsx'
import { Copyable, Form, Input } from '../ui/form.tsx'
import { Screen } from '../ui/screen.tsx'

const showDetails = ({
  id,
  url,
  thumbnail,
  name,
  alt,
  width,
  height,
  bytes,
}: Medium): Promise<unknown> =>
  ask(name || 'Image', (close) => {
    const kind = kindOf({ id })
    async function remove(): Promise<void> {
      if (
        !(await confirm(
          `Delete the ${kind}?`,
          'Delete',
          <p>This cannot be undone. It is not deleted while a page has it.</p>,
        ))
      )
        return
      await api('DELETE', `/media/${id}`)
      close()
    }
    if (kind === 'file') {
      return (
        <div class="stack">
          <Copyable label="Its address" text={location.origin + url} />
          <div class="heading">
            <a href={url} target="_blank" rel="noopener">
              Download {showSize(bytes)}
            </a>
            <button type="button" onClick={remove}>
              Delete…
            </button>
          </div>
        </div>
      )
    }
    return (
      <Form
        action="Save"
        submit={({ text }) => api('PATCH', `/media/${id}`, { alt: text('alt') }).then(close)}
      >
        <img class="shown" src={thumbnail} alt={alt} />
        <div class="heading">
          <a href={url} target="_blank" rel="noopener">
            {width} × {height} pixels, {showSize(bytes)}
          </a>
          <button type="button" onClick={remove}>
            Delete…
          </button>
        </div>
        <Input
          label="Alt text"
          name="alt"
          defaultValue={alt}
          notes="Offered whenever the image is placed on a page."
        />
      </Form>
    )
  })

export const Media = (): JSX.Element => (
  <Screen title="Images">
    <Library kind="image" onPick={showDetails} />
  </Screen>
)

export const FileLibrary = (): JSX.Element => (
  <Screen title="Files">
    <Library kind="file" onPick={showDetails} />
  </Screen>
)
