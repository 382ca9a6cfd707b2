import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { useEffect, useLayoutEffect, useState } from 'preact/hooks'
import { Banners } from '../editing/banners.tsx'
import type { Editing } from '../editing/editing.ts'
import { isNarrow, layout } from '../editing/layout.ts'
import { loadOnDemand } from '../editing/load.ts'
import { openPage } from '../editing/open.ts'
import { OriginalBanner, showsOriginal } from '../editing/original.tsx'
import { listenForShortcuts } from '../editing/shortcuts.ts'
import { loadRichText } from '../fields/rich-text.tsx'
import { languageOf, languages, PageLanguage, versionsOf } from '../state/languages.ts'
import { pagesChanged, pageWithId, reveal } from '../state/pages.ts'
import { templateNamed } from '../state/site.ts'
import { Icon } from '../ui/icon.tsx'
import { Loaded, lazy, useLoad } from '../ui/load.tsx'
import { useTitle } from '../ui/screen.tsx'
import { PageForm } from './page-form.tsx'
import { Toolbar } from './toolbar.tsx'

/** It comes with the text editor, after the first screen. */
const Preview = lazy(async () => (await import('../preview/preview.tsx')).Preview, 'preview')
const Original = lazy(async () => (await loadOnDemand()).Original, 'preview')
const ConflictDialog = lazy(async () => (await loadOnDemand()).ConflictDialog, 'unseen')

function Editor({ editing }: { editing: Editing }): JSX.Element {
  const shown = layout.value
  const [opening] = useState(pagesChanged.value)
  const { id, path, title } = editing.stored.value.page
  // Only this much of the content, so that a key does not render the whole screen.
  const template = useComputed(() => editing.content.value.template).value
  const children = pageWithId(id)?.children ?? 0
  const { served, region } = templateNamed(template) ?? {}
  const conflict = editing.link.conflict.value
  const versions = useLoad(() => versionsOf(id), [pagesChanged.value]).value ?? []
  const original = versions.find((version) => version.isOriginal && version.id !== id)
  const beside = showsOriginal.value ? original : undefined
  useTitle(title)
  useEffect(() => listenForShortcuts(editing, document), [editing])
  useLayoutEffect(() => {
    if (isNarrow()) layout.value = 'both'
  }, [])
  useEffect(() => void Promise.allSettled([reveal(path), loadRichText()]), [path])
  useEffect(() => {
    if (pagesChanged.value !== opening) editing.refresh().catch(() => {})
  }, [pagesChanged.value])

  return (
    <main class="editor" data-shown={served || region || beside ? shown : 'form'}>
      <Toolbar editing={editing} versions={versions} />
      <Banners editing={editing} />
      <PageLanguage.Provider value={languages.value.areDeclared ? languageOf({ path }) : undefined}>
        <PageForm editing={editing}>
          {children > 0 && (
            <a class="below" href={`#/children/${id}`}>
              <Icon name="table" /> Pages below as a table
            </a>
          )}
          {original && (
            <OriginalBanner
              editing={editing}
              original={original}
              onShow={() => {
                showsOriginal.value = true
                layout.value = isNarrow() ? 'preview' : 'both'
              }}
            />
          )}
        </PageForm>
      </PageLanguage.Provider>
      {(served || region || beside) && (
        <>
          {beside ? (
            <Original editing={editing} original={beside} />
          ) : (
            shown !== 'form' && <Preview editing={editing} />
          )}
          <button
            type="button"
            class="switch-pane"
            onClick={() => {
              layout.value = shown !== 'preview' && isNarrow() ? 'preview' : 'both'
            }}
          >
            {shown === 'preview'
              ? 'Back to the form'
              : beside
                ? 'Read the original'
                : 'Show the preview'}
          </button>
        </>
      )}
      {conflict && <ConflictDialog editing={editing} conflict={conflict} />}
    </main>
  )
}

export function PageScreen({ id }: { id: number }): JSX.Element {
  return (
    <Loaded load={useLoad(() => openPage(id), [id])}>
      {(editing) => <Editor editing={editing} />}
    </Loaded>
  )
}
