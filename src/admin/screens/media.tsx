import type { JSX } from 'preact'
import type { Medium } from '../../protocol/pages.ts'
import { Library } from '../media/library.tsx'
import { api } from '../state/api.ts'
import { ask, confirm } from '../ui/dialog.tsx'
import { Form, Input } from '../ui/form.tsx'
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
    async function remove(): Promise<void> {
      if (
        !(await confirm(
          'Delete the image?',
          'Delete',
          <p>This cannot be undone. An image that a page shows is not deleted.</p>,
        ))
      )
        return
      await api('DELETE', `/media/${id}`)
      close()
    }
    return (
      <Form
        action="Save"
        submit={({ text }) => api('PATCH', `/media/${id}`, { alt: text('alt') }).then(close)}
      >
        <img class="shown" src={thumbnail} alt={alt} />
        <div class="heading">
          <a href={url} target="_blank" rel="noopener">
            {width} × {height} pixels, {Math.ceil(bytes / 1024)} KB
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
    <Library onPick={showDetails} />
  </Screen>
)
