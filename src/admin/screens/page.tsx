import type { ComponentChildren, JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { limits } from '../../config/limits.ts'
import { Blocks } from '../blocks/blocks.tsx'
import { ConflictDialog } from '../editing/conflict.tsx'
import type { Editing } from '../editing/editing.ts'
import { openPage } from '../editing/open.ts'
import { Original, OriginalBanner, showsOriginal } from '../editing/original.tsx'
import { Preview } from '../editing/preview.tsx'
import { Field } from '../fields/fields.tsx'
import { loadRichText } from '../fields/rich-text.tsx'
import { languageOf, languages, PageLanguage, versionsOf } from '../state/languages.ts'
import { isRegion, pagesChanged, reveal } from '../state/pages.ts'
import { templateNamed } from '../state/site.ts'
import { keysOf } from '../ui/keys.ts'
import { Loaded, useLoad } from '../ui/load.tsx'
import { useTitle } from '../ui/screen.tsx'
import { ScheduleBanner, Toolbar } from './toolbar.tsx'

const TITLE = { name: 'title', type: 'text', maxLength: limits.titleLength }

function useShortcuts(editing: Editing): void {
  useEffect(() => {
    const shortcuts: Record<string, () => unknown> = {
      'Ctrl+Z': () => editing.travel('undo'),
      'Ctrl+Shift+Z': () => editing.travel('redo'),
      'Ctrl+Y': () => editing.travel('redo'),
      'Ctrl+S': () => editing.save(),
    }
    function onKeyDown(event: KeyboardEvent): void {
      const run =
        !(event.target as Element).closest('dialog, .sidebar input') && shortcuts[keysOf(event)]
      if (!run) return
      event.preventDefault()
      run()
    }
    addEventListener('keydown', onKeyDown)
    return () => removeEventListener('keydown', onKeyDown)
  }, [editing])
}

function PageForm({
  editing,
  children,
}: {
  editing: Editing
  children: ComponentChildren
}): JSX.Element {
  const content = editing.content.value
  const template = templateNamed(content.template)
  const faults = editing.faults.value
  return (
    <div class="pane">
      <ScheduleBanner editing={editing} />
      {children}
      {!template && (
        <p class="banner failed">
          The site has no template named “{content.template}” any more. Choose another among the
          page's actions.
        </p>
      )}
      <div class="fields">
        {!isRegion(editing.work.value.page) && (
          <Field
            field={TITLE}
            value={content.title}
            error={faults.get('title')}
            onChange={(change) =>
              editing.change(
                { ...editing.content.value, title: String(change(content.title)) },
                'title',
              )
            }
          />
        )}
        {template?.fields.map((field) =>
          field.type === 'flex' ? (
            <Blocks key={field.name} editing={editing} field={field} />
          ) : (
            <Field
              key={field.name}
              field={field}
              value={content.fields[field.name]}
              error={faults.get(field.name)}
              onChange={(change) => editing.setField(field.name, change, field.name)}
            />
          ),
        )}
      </div>
    </div>
  )
}

function Editor({ editing }: { editing: Editing }): JSX.Element {
  const [shown, setShown] = useState('form')
  const [opening] = useState(pagesChanged.value)
  const { id, path, title } = editing.work.value.page
  const { served, region } = templateNamed(editing.content.value.template) ?? {}
  const conflict = editing.link.conflict.value
  const versions = useLoad(() => versionsOf(id), [pagesChanged.value]).value ?? []
  const original = versions.find((version) => version.isOriginal && version.id !== id)
  const beside = showsOriginal.value ? original : undefined
  useTitle(title)
  useShortcuts(editing)
  useEffect(() => void Promise.allSettled([reveal(path), loadRichText()]), [path])
  useEffect(() => {
    if (pagesChanged.value !== opening) editing.refresh().catch(() => {})
  }, [pagesChanged.value])

  return (
    <main class="editor" data-shown={shown}>
      <Toolbar editing={editing} versions={versions} />
      <PageLanguage.Provider value={languages.value.areDeclared ? languageOf({ path }) : undefined}>
        <PageForm editing={editing}>
          {original && (
            <OriginalBanner
              editing={editing}
              original={original}
              onShow={() => {
                showsOriginal.value = true
                setShown('preview')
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
            <Preview editing={editing} />
          )}
          <button
            type="button"
            class="switch-pane"
            onClick={() => setShown(shown === 'form' ? 'preview' : 'form')}
          >
            {shown !== 'form'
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
