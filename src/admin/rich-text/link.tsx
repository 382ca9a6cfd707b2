import type { Editor } from '@tiptap/core'
import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { isSafeLink, LINK_EXPECTATION, withScheme } from '../../core/markup/link.ts'
import { selector } from '../../core/selector/selector.ts'
import { chooseMedium } from '../media/library.tsx'
import { findPages, isRegion } from '../state/pages.ts'
import type { Choice } from '../ui/chooser.tsx'
import { Chooser } from '../ui/chooser.tsx'
import { ask } from '../ui/dialog.tsx'
import { useLoad } from '../ui/load.tsx'

/** Null takes the link off. */
type Target = { text: string; href: string; page?: number } | null

const looksLikeAddress = (text: string): boolean =>
  /^(?:[/#?]|[a-z]+:)\S*$/i.test(withScheme(text)) && isSafeLink(text)

/** One box, which takes an address or finds a page. */
function LinkChooser({
  current,
  answer,
}: {
  current: string | undefined
  answer(target?: Target): void
}): JSX.Element {
  const [query, setQuery] = useState('')
  const typed = query.trim()
  const href = withScheme(typed)
  const isAddress = looksLikeAddress(typed)
  const found = useLoad(
    async () => ({ typed, ...(await findPages(selector`limit=20`, { q: typed })) }),
    [typed],
    typed ? 150 : 0,
  )
  const pages =
    found.value?.typed === typed ? found.value.pages.filter((page) => !isRegion(page)) : undefined
  async function chooseFile(): Promise<void> {
    const file = await chooseMedium('file')
    if (file) answer({ text: file.name, href: file.url })
  }
  const choices: (Choice | false)[] = [
    isAddress && {
      title: `Link to ${href}`,
      icon: 'link',
      choose: () => answer({ text: href, href }),
    },
    !typed && { title: 'A file…', icon: 'download', choose: chooseFile },
    !typed &&
      current !== undefined && {
        title: 'Remove the link',
        icon: 'close',
        choose: () => answer(null),
      },
    ...(pages ?? []).map(({ id, title, path, status }) => ({
      title: title || path,
      detail: path,
      icon: status === 'published' ? 'file' : 'eye-slash',
      choose: () => answer({ text: title || path, href: encodeURI(path), page: id }),
    })),
  ]
  return (
    <div class="stack">
      {current && <p class="notes lines">It now leads to {current}</p>}
      <Chooser
        label="Find a page, or type an address"
        query={query}
        onQuery={setQuery}
        choices={
          pages || isAddress || !typed ? choices.filter((choice) => choice !== false) : undefined
        }
      />
      <p class="error">{isSafeLink(typed) || /\s/.test(typed) ? found.error : LINK_EXPECTATION}</p>
    </div>
  )
}

export async function editLink(editor: Editor): Promise<void> {
  const current = editor.isActive('link')
    ? String(editor.getAttributes('link').href ?? '')
    : undefined
  const target = await ask<Target>('Link', (answer) => (
    <LinkChooser current={current} answer={answer} />
  ))
  if (editor.isDestroyed) return
  editor.view.focus()
  if (target === undefined) return
  const chain = editor.chain().extendMarkRange('link')
  const attrs = { href: target?.href, 'data-page': target?.page ? String(target.page) : null }
  if (!target) chain.unsetMark('link').run()
  else if (editor.state.selection.empty && current === undefined)
    chain.insertContent({ type: 'text', text: target.text, marks: [{ type: 'link', attrs }] }).run()
  else chain.setMark('link', attrs).run()
  editor.commands.setTextSelection(editor.state.selection.to)
}
