import type { JSX } from 'preact'
import type { PageSummary } from '../../protocol/pages.ts'
import { createPage } from '../pages/commands.tsx'
import { api } from '../state/api.ts'
import { branches, pagesChanged } from '../state/pages.ts'
import { hrefOf } from '../state/route.ts'
import { Loaded, useLoad } from '../ui/load.tsx'
import { Screen } from '../ui/screen.tsx'
import { showTime } from '../ui/time.ts'

const KEYS = [
  ['↑ ↓ ← →', 'Go through pages or blocks, and fold them'],
  ['Enter', 'Open the page or the block'],
  ['Alt + arrows', 'Move, indent and outdent a block'],
  ['A, I', 'Add a block below, or inside'],
  ['Ctrl + Z', 'Undo, and with Shift redo'],
]

function stateOf({ problem, scheduled, drafted }: PageSummary): JSX.Element {
  if (problem) return <span class="error">Could not be published. {problem}</span>
  return (
    <small>
      {scheduled ? `Goes out on ${showTime(scheduled)}` : `Edited on ${showTime(drafted ?? '')}`}
    </small>
  )
}

export function Home(): JSX.Element {
  const drafts = useLoad(
    () => api<{ pages: PageSummary[] }>('GET', '/drafts'),
    [pagesChanged.value],
  )
  const isEmpty = branches.value.get('')?.pages.length === 0
  const tools = (
    <>
      {!isEmpty && (
        <a href="/" target="_blank" rel="noopener">
          Open the site
        </a>
      )}
      <button type="button" class="primary" onClick={() => createPage(isEmpty ? undefined : '/')}>
        {isEmpty ? 'Create the home page' : 'Create a page'}
      </button>
    </>
  )
  return (
    <Screen title="Drafts" tools={tools}>
      <Loaded load={drafts}>
        {({ pages }) =>
          pages.length === 0 ? (
            <p class="empty card">Nothing is waiting to be published. Choose a page to edit it.</p>
          ) : (
            <ul class="entries">
              {pages.map((page) => (
                <li key={page.id}>
                  <span>
                    <a href={hrefOf(page)}>{page.title || page.path}</a> <small>{page.path}</small>
                  </span>
                  {stateOf(page)}
                </li>
              ))}
            </ul>
          )
        }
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
