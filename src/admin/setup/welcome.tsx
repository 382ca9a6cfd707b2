import type { JSX } from 'preact'
import type { SeedState } from '../../core/protocol/seed.ts'
import { report } from '../state/notices.ts'
import { findPages, literal, refreshPages } from '../state/pages.ts'
import { hrefOf } from '../state/route.ts'
import { useLoad } from '../ui/load.tsx'
import { FirstContent } from './first-content.tsx'
import { askToRemoveSamples } from './samples.tsx'

function MakeItYours(): JSX.Element {
  const [settings] = useLoad(() => findPages(literal('path=/_settings/')), []).value?.pages ?? []
  return (
    <>
      <h2>Make this site yours</h2>
      <p>
        It is filled with samples to try things on. When you remove them, the pages that you have
        edited stay.
      </p>
      <div class="actions">
        <button type="button" onClick={() => askToRemoveSamples().catch(report)}>
          Remove the samples…
        </button>
        {settings && <a href={hrefOf(settings)}>Set the name, logo, colour and font</a>}
      </div>
    </>
  )
}

/** On the start screen, while there is content to load or there are samples to remove. */
export const Welcome = ({ state }: { state: SeedState }): JSX.Element => (
  <section class="card stack panel">
    {state.source ? (
      <>
        <h2>Add the first content</h2>
        <FirstContent state={state} onDone={refreshPages} />
      </>
    ) : (
      <MakeItYours />
    )}
  </section>
)
