/** One image or file of the library: its name, where it is used, and what can be done to it. */

import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { Refusal, Replaced } from '../../core/protocol/bulk.ts'
import type { MediaUse, Medium } from '../../core/protocol/pages.ts'
import { saveAll } from '../editing/open.ts'
import { api } from '../state/api.ts'
import { notify } from '../state/notices.ts'
import { refreshPages } from '../state/pages.ts'
import { hrefOf } from '../state/route.ts'
import { ask, confirm } from '../ui/dialog.tsx'
import type { Values } from '../ui/form.tsx'
import { Copyable, Form, Input } from '../ui/form.tsx'
import { Loaded, useLoad } from '../ui/load.tsx'
import { Refusals, withProgress } from '../ui/progress.tsx'
import { plural } from '../ui/screen.tsx'
import { deleteSeveral } from './delete.tsx'
import { chooseFocus } from './focus.tsx'
import { kindOf, showSize } from './kinds.ts'
import { chooseMedium } from './library.tsx'

const WHERE = { page: '', draft: 'in its draft', trash: 'in the trash' }

/** Takes a replacement, or a new name or focal point, to the pages that have it. */
async function replaceEverywhere(old: Medium, fresh: Medium, uses: number): Promise<void> {
  if (uses === 0) return
  await saveAll()
  const refused: Refusal[] = []
  let changed = 0
  const isWhole = await withProgress('Changing the pages', uses, async (progress) => {
    let after: number | null = 0
    while (after !== null && !progress.isStopped) {
      const step: Replaced = await api<Replaced>('POST', `/media/${old.id}/replace`, {
        with: fresh.id,
        formerFocus: old.focus,
        after,
      })
      refused.push(...step.refused)
      changed += step.changed
      after = step.next
      progress.report(changed + refused.length)
    }
    return after === null
  })
  void refreshPages()
  notify(`Changed ${plural(changed, 'page')}${isWhole ? '' : ', and stopped before the others'}`)
  if (refused.length > 0)
    await ask('These pages were not changed', () => <Refusals refused={refused} />)
}

function Uses({ uses, onLeave }: { uses: readonly MediaUse[]; onLeave(): void }): JSX.Element {
  if (uses.length === 0) return <p class="notes">No page uses it.</p>
  return (
    <div class="field">
      <strong>Used on</strong>
      <ul class="entries uses" aria-label="Used on">
        {uses.map((use) => (
          <li key={use.id}>
            <span>
              <a href={use.where === 'trash' ? '#/trash' : hrefOf(use)} onClick={onLeave}>
                {use.title || use.path}
              </a>{' '}
              <small>{use.path}</small>
            </span>
            <small>{WHERE[use.where]}</small>
          </li>
        ))}
      </ul>
    </div>
  )
}

function Details({ medium, close }: { medium: Medium; close(): void }): JSX.Element {
  const { id, url, thumbnail, name, alt, width, height, bytes } = medium
  const kind = kindOf(medium)
  const [focus, setFocus] = useState(medium.focus)
  const readUses = async (): Promise<MediaUse[]> =>
    (await api<{ uses: MediaUse[] }>('GET', `/media/${id}/uses`)).uses
  const uses = useLoad(readUses, [])
  const countLive = async (): Promise<number> =>
    (await readUses()).filter(({ where }) => where !== 'trash').length

  async function save({ text }: Values): Promise<void> {
    const saved = await api<Medium>('PATCH', `/media/${id}`, {
      name: text('name') || undefined,
      ...(kind === 'image' && { alt: text('alt') }),
    })
    if (kind === 'file' && saved.name !== name)
      await replaceEverywhere(medium, saved, await countLive())
    close()
  }

  async function changeFocus(): Promise<void> {
    const chosen = await chooseFocus(thumbnail, focus)
    if (!chosen) return
    const saved = await api<Medium>('PATCH', `/media/${id}`, { focus: chosen })
    await replaceEverywhere({ ...medium, focus }, saved, await countLive())
    setFocus(chosen)
  }

  async function replace(): Promise<void> {
    const fresh = await chooseMedium(kind)
    if (!fresh || fresh.id === id) return
    const count = await countLive()
    const text = (
      <p>
        “{fresh.name}” takes its place on {plural(count, 'page')}, at once, and in their drafts.{' '}
        {kind === 'image' && 'Their alt texts stay. '}
        The old one stays in the library, and on pages in the trash.
      </p>
    )
    if (!(await confirm('Replace it everywhere?', 'Replace', text))) return
    await replaceEverywhere(medium, fresh, count)
    uses.reload()
  }

  return (
    <Form action="Save" submit={save}>
      {kind === 'image' && <img class="shown" src={thumbnail} alt={alt} />}
      <a href={url} target="_blank" rel="noopener">
        {kind === 'image' ? `${width} × ${height} pixels, ` : 'Download '}
        {showSize(bytes)}
      </a>
      <Input
        label="Name"
        name="name"
        defaultValue={name}
        notes={
          kind === 'file'
            ? 'Pages show and link it by this name. Old addresses keep working.'
            : undefined
        }
      />
      {kind === 'image' ? (
        <Input
          label="Alt text"
          name="alt"
          defaultValue={alt}
          notes="Offered whenever the image is placed on a page."
        />
      ) : (
        <Copyable label="Its address" text={location.origin + url} />
      )}

      <div class="buttons">
        {kind === 'image' && (
          <button type="button" onClick={changeFocus}>
            Focal point…
          </button>
        )}
        <button type="button" disabled={!uses.value?.length} onClick={replace}>
          Replace everywhere…
        </button>
        <button
          type="button"
          disabled={uses.value?.length !== 0}
          onClick={() => deleteSeveral(kind, [medium]).then((isGone) => isGone && close())}
        >
          Delete…
        </button>
      </div>
      <Loaded load={uses}>{(found) => <Uses uses={found} onLeave={close} />}</Loaded>
    </Form>
  )
}

export const showDetails = (medium: Medium): Promise<unknown> =>
  ask(medium.name || 'Image', (close) => <Details medium={medium} close={() => close()} />)
