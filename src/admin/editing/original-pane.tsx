/** The original beside its translation, as text that can be read and copied. */

import type { JSX } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import type { Content, PageWithDraft } from '../../core/protocol/pages.ts'
import type { PageInLanguage } from '../../core/protocol/translations.ts'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { languageName } from '../../core/schema/languages.ts'
import { storedBlocks } from '../../core/schema/stored-blocks.ts'
import type { Stored } from '../../core/utils/json.ts'
import { own } from '../../core/utils/json.ts'
import { api } from '../state/api.ts'
import { pagesChanged } from '../state/pages.ts'
import { hrefOf } from '../state/route.ts'
import { labelOf, templateNamed } from '../state/site.ts'
import { IconButton } from '../ui/icon.tsx'
import { Loaded, useLoad } from '../ui/load.tsx'
import { blockTypeFor } from './blocks.ts'
import { summaryOf, valueText } from './describe.ts'
import { Differences } from './differences.tsx'
import { latestContent } from './draft-link.ts'
import type { Editing } from './editing.ts'
import { showsOriginal } from './original.tsx'
import { withSharedFrom } from './shared-values.ts'

type Passage = { label: string; text: string; blockId?: string }

const TEXT_TYPES = [
  'text',
  'textarea',
  'markup',
  'markupLine',
  'image',
  'images',
  'json',
  'page',
  'pages',
]

function passagesOf(fields: readonly FieldDescription[], values: Stored, prefix = ''): Passage[] {
  return fields.flatMap((field): Passage[] => {
    const value = own(values, field.name)
    if (field.type === 'flex')
      return storedBlocks(value).flatMap((block) =>
        passagesOf(
          blockTypeFor(field, block)?.fields ?? [],
          block.fields,
          summaryOf(field, block).text,
        ).map((passage) => ({ ...passage, blockId: block.id })),
      )
    const text =
      TEXT_TYPES.includes(field.type) && !field.shared && value != null && valueText(field, value)
    const label = [...new Set([prefix, labelOf(field)])].filter(Boolean).join(': ')
    return text ? [{ label, text }] : []
  })
}

export function Original({
  editing,
  original,
}: {
  editing: Editing
  original: PageInLanguage
}): JSX.Element {
  const pane = useRef<HTMLElement>(null)
  const { outdatedSince } = editing.stored.value.page
  const selected = editing.selected.value?.id
  const loaded = useLoad(async () => {
    const [stored, earlier] = await Promise.all([
      api<PageWithDraft>('GET', `/drafts/${original.id}`),
      // Its history may no longer reach back so far.
      outdatedSince
        ? api<Content>('GET', `/revisions/${original.id}/${outdatedSince}`).catch(() => undefined)
        : undefined,
    ])
    return {
      content: latestContent(
        stored.page.status === 'unpublished' ? stored : { ...stored, draft: null },
      ),
      earlier,
    }
  }, [original.id, outdatedSince, pagesChanged.value])
  useEffect(
    () => void pane.current?.querySelector('[aria-current]')?.scrollIntoView({ block: 'nearest' }),
    [selected],
  )

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which has to work by keyboard
    <aside ref={pane} class="preview original" aria-label="Original" tabIndex={0}>
      <div class="heading">
        <p class="notes">
          The {languageName(original.language)} original,{' '}
          <a href={hrefOf(original)}>{original.path}</a>
        </p>
        <IconButton
          icon="close"
          label="Show the preview again"
          onClick={() => {
            showsOriginal.value = false
          }}
        />
      </div>
      <Loaded load={loaded}>
        {({ content, earlier }) => (
          <>
            {earlier && (
              <>
                <h2>What has changed</h2>
                <Differences before={withSharedFrom(earlier, content)} after={content} />
                <h2>As it is now</h2>
              </>
            )}
            <dl class="differences">
              {[
                { label: 'Title', text: content.title },
                ...passagesOf(templateNamed(content.template)?.fields ?? [], content.fields),
              ].map(({ label, text, blockId }: Passage, index) => (
                <div key={index} aria-current={(blockId && blockId === selected) || undefined}>
                  <dt>{label}</dt>
                  <dd lang={original.language} dir="auto">
                    {text}
                  </dd>
                </div>
              ))}
            </dl>
          </>
        )}
      </Loaded>
    </aside>
  )
}
