/** Loads the content that `flexedge assets` has published. */

import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { PublishedSeed, SeedState } from '../../core/protocol/seed.ts'
import { type Call, loadSeed, type SeedSource } from '../../core/seed/load-seed.ts'
import { api } from '../state/api.ts'
import { Form } from '../ui/form.tsx'
import { Loaded, useLoad } from '../ui/load.tsx'
import { removeSamples } from './samples.tsx'

const call: Call = (method, path, body) =>
  body instanceof Uint8Array
    ? api(method, path, undefined, { body: body as Uint8Array<ArrayBuffer> })
    : api(method, path, body)

async function download(url: string): Promise<Blob> {
  const response = await fetch(url).catch(() => undefined)
  if (response?.ok) return response.blob()
  throw new Error(
    response
      ? `The first content could not be read (${response.status}). If the site was just deployed, reload this page.`
      : 'The server cannot be reached.',
  )
}

async function readSource(folder: string): Promise<SeedSource> {
  const index: PublishedSeed = JSON.parse(await (await download(`${folder}index.json`)).text())
  return {
    ...index,
    async read(file) {
      const parts = await Promise.all(
        (index.parts[file] ?? []).map((name) => download(folder + name)),
      )
      return new Uint8Array(await new Blob(parts).arrayBuffer())
    },
  }
}

const OPTIONS = [
  [
    'with',
    'With samples',
    'A finished site to try things on. You can remove them later, in one step.',
  ],
  [
    'without',
    'Without samples',
    'Only the home page, the menu and the other pages that the site needs.',
  ],
] as const

interface Props {
  state: SeedState
  onDone(): unknown
  onSkip?(): void
}

export function FirstContent({ state, onDone, onSkip }: Props): JSX.Element {
  const source = useLoad(() => readSource(state.source ?? ''), [state.source])
  const [progress, setProgress] = useState<{ value: number; max: number }>()

  async function load(from: SeedSource, samples: boolean): Promise<void> {
    try {
      await loadSeed(call, from, {
        samples,
        onProgress: (value, max) => setProgress({ value, max }),
      })
      // Those that were begun would otherwise be offered again, and leave their images.
      if (!samples && (await api<SeedState>('GET', '/seed')).next === 'samples')
        await removeSamples()
      await onDone()
    } finally {
      setProgress(undefined)
    }
  }

  return (
    <>
      <Loaded load={source}>
        {(from) => (
          <>
            {progress && (
              <div class="stack">
                <progress {...progress} aria-label="Loading the content" />
                <p class="notes" role="status">
                  {progress.value} of {progress.max} files. If you leave, you can finish later.
                </p>
              </div>
            )}
            <div hidden={Boolean(progress)}>
              <Form
                onCancel={onSkip}
                cancel="Not now"
                action={state.next === 'samples' ? 'Finish loading' : 'Load the content'}
                submit={({ text }) => load(from, text('samples') === 'with')}
              >
                <p>
                  {state.next === 'samples'
                    ? 'Loading stopped before the samples were complete. It will continue where it stopped.'
                    : 'The site is still empty. Its code comes with pages to start from.'}
                </p>
                {from.hasSamples && !state.hadSamples && (
                  <fieldset class="stack" aria-label="Samples">
                    {OPTIONS.map(([value, title, notes]) => (
                      <label key={value} class="option card">
                        <input
                          type="radio"
                          name="samples"
                          value={value}
                          defaultChecked={value === 'with'}
                        />
                        <b>{title}</b>
                        <small>{notes}</small>
                      </label>
                    ))}
                  </fieldset>
                )}
              </Form>
            </div>
          </>
        )}
      </Loaded>
      {source.error && onSkip && (
        <button type="button" onClick={onSkip}>
          Not now
        </button>
      )}
    </>
  )
}
