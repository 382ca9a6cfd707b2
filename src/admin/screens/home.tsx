import type { JSX } from 'preact'
import type { PageSummary } from '../../core/protocol/pages.ts'
import type { SeedState } from '../../core/protocol/seed.ts'
import { createPage } from '../pages/commands.tsx'
import { api } from '../state/api.ts'
import { branches, pagesChanged } from '../state/pages.ts'
import { hrefOf } from '../state/route.ts'
import { Loaded, lazy, useLoad } from '../ui/load.tsx'
import { Screen } from '../ui/screen.tsx'
import { showTime } from '../ui/time.ts'

const Welcome = lazy(async () => (await import('./management.ts')).Welcome, 'card')

const KEYS = [
  ['↑ ↓ ← →', 'Go through pages or blocks, and fold them'],
  ['Enter', 'Open the page or the block'],
  ['/', 'In a text, insert a block'],
  ['Ctrl + K', 'In a text, make a link'],
  ['Alt + F10', "Go to a text's toolbar"],
  ['Alt + arrows', 'Move, indent and outdent a block'],
  ['Alt + A, Alt + I', 'Add a block below, or inside'],
  ['Ctrl + Z', 'Undo, and with Shift redo'],
]

function stateOf({ problem, scheduled, drafted, modified }: PageSummary): JSX.Element {
  if (problem) return <span class="error">Could not be published. {problem}</span>
  return (
    <small>
      {scheduled
        ? `Scheduled for ${showTime(scheduled)}`
        : `Edited on ${showTime(drafted ?? modified)}`}
    </small>
  )
}

const PageEntries = ({ pages }: { pages: readonly PageSummary[] }): JSX.Element => (
  <ul class="entries">
    {pages.map((page) => (
      <li key={page.id}>
        <span>
          <a href={hrefOf(page)}>{page.title || page.path}</a> <small>{page.path}</small>{' '}
          {page.status === 'unpublished' && <span class="badge">unpublished</span>}
        </span>
        {stateOf(page)}
      </li>
    ))}
  </ul>
)

export function Home(): JSX.Element {
  const drafts = useLoad(
    () => api<Record<'pages' | 'unpublished', PageSummary[]>>('GET', '/drafts'),
    [pagesChanged.value],
  )
  const seed = useLoad(() => api<SeedState>('GET', '/seed'), [pagesChanged.value]).value
  const isEmpty = branches.value.get('')?.pages.length === 0
  const tools = (
    <>
      {!isEmpty && (
        <a href="/" target="_blank" rel="noopener">
          Open the site
        </a>
      )}
      <button type="button" class="primary" onClick={() => createPage()}>
        {isEmpty ? 'Create the home page' : 'Create a page'}
      </button>
    </>
  )
  return (
    <Screen title="Drafts" tools={tools}>
      {(seed?.source || seed?.hasSamples) && <Welcome state={seed} />}
      <Loaded load={drafts}>
        {({ pages, unpublished }) => (
          <>
            {pages.length === 0 ? (
              <p class="empty card">No page has a draft. Choose a page to edit it.</p>
            ) : (
              <PageEntries pages={pages} />
            )}
            {unpublished.length > 0 && (
              <>
                <h2>
                  {unpublished.length < 100
                    ? 'Other unpublished pages'
                    : 'The latest 100 other unpublished pages'}
                </h2>
                <PageEntries pages={unpublished} />
              </>
            )}
          </>
        )}
      </Loaded>
      <h2>By keyboard</h2>
      <ul class="entries">
        {KEYS.map(([keys, does]) => (
          <li key={keys}>
            <span>{does}</span>
            <kbd>{keys}</kbd>
          </li>
        ))}
      </ul>
    </Screen>
  )
}
