import type { ChainedCommands, Editor } from '@tiptap/core'
import type { JSX } from 'preact'
import { isSafeLink, LINK_EXPECTATION, withScheme } from '../../markup/link.ts'
import type { FieldDescription } from '../../schema/describe.ts'
import { chooseMedium } from '../media/library.tsx'
import { choosePage } from '../picker/picker.tsx'
import { site } from '../state/site.ts'
import { askForm } from '../ui/dialog.tsx'
import { Input } from '../ui/form.tsx'
import { Icon } from '../ui/icon.tsx'
import { placeImage } from './paste.ts'

/** `state` is there to render the tools anew with each change. */
interface Props {
  editor: Editor
  state: unknown
}

const focused = (editor: Editor): ChainedCommands => editor.chain().focus()

function setLink(
  editor: Editor,
  text: string,
  attrs: { href: string; 'data-page': string | null },
): void {
  const chain = focused(editor).extendMarkRange('link')
  if (editor.state.selection.empty && !editor.isActive('link'))
    chain.insertContent({ type: 'text', text, marks: [{ type: 'link', attrs }] }).run()
  else chain.setMark('link', attrs).run()
  editor.commands.setTextSelection(editor.state.selection.to)
}

async function linkToPage(editor: Editor): Promise<void> {
  const page = await choosePage('Link to a page')
  if (page)
    setLink(editor, page.title || page.path, {
      href: encodeURI(page.path),
      'data-page': String(page.id),
    })
}

async function linkToFile(editor: Editor): Promise<void> {
  const file = await chooseMedium('file')
  if (file) setLink(editor, file.name, { href: file.url, 'data-page': null })
}

async function linkToAddress(editor: Editor): Promise<void> {
  const old = editor.getAttributes('link').href
  const input = (
    <Input
      label="Address"
      name="href"
      defaultValue={old}
      placeholder="https://"
      notes="Leave it empty to take the link off."
    />
  )
  const href = await askForm('Link to an address', 'Apply', input, ({ text }) => {
    const address = withScheme(text('href').trim())
    if (!isSafeLink(address)) throw new Error(LINK_EXPECTATION)
    return address
  })
  if (href === '') focused(editor).extendMarkRange('link').unsetMark('link').run()
  else if (href && href !== old) setLink(editor, href, { href, 'data-page': null })
}

type Tool = [
  label: string,
  face: JSX.Element | string,
  isOn: boolean | undefined,
  run: () => unknown,
]

function moveFocus(event: KeyboardEvent): void {
  const button = event.target as Element
  const other = { ArrowLeft: button.previousElementSibling, ArrowRight: button.nextElementSibling }[
    event.key
  ]
  ;(other as HTMLElement | null)?.focus()
}

export function TextTools({ editor, isLine }: Props & { isLine: boolean }): JSX.Element {
  const on = (name: string, attrs?: object): boolean => editor.isActive(name, attrs)
  const toPage = Boolean(editor.getAttributes('link')['data-page'])
  const inline: Tool[] = [
    ['Bold', <Icon name="bold" />, on('bold'), () => focused(editor).toggleBold().run()],
    ['Italic', <Icon name="italic" />, on('italic'), () => focused(editor).toggleItalic().run()],
    ['Code', <Icon name="code" />, on('code'), () => focused(editor).toggleCode().run()],
    ['Link to a page', <Icon name="file-text" />, toPage, () => linkToPage(editor)],
    [
      'Link to an address',
      <Icon name="link" />,
      on('link') && !toPage,
      () => linkToAddress(editor),
    ],
    ['Link to a file', <Icon name="download" />, undefined, () => linkToFile(editor)],
  ]
  const blocks = (): Tool[] => [
    ...([2, 3] as const).map(
      (level): Tool => [
        `H${level} heading`,
        `H${level}`,
        on('heading', { level }),
        () => focused(editor).toggleHeading({ level }).run(),
      ],
    ),
    [
      'Bulleted list',
      <Icon name="list" />,
      on('bulletList'),
      () => focused(editor).toggleBulletList().run(),
    ],
    ['1. Numbered list', '1.', on('orderedList'), () => focused(editor).toggleOrderedList().run()],
    [
      'Quote',
      <Icon name="quote-right" />,
      on('blockquote'),
      () => focused(editor).toggleBlockquote().run(),
    ],
    [
      'Insert an image',
      <Icon name="image" />,
      undefined,
      () => chooseMedium('image').then((medium) => medium && placeImage(editor, medium)),
    ],
  ]
  return (
    <div class="text-tools" role="toolbar" aria-label="Formatting" onKeyDown={moveFocus}>
      {[...inline, ...(isLine ? [] : blocks())].map(([label, face, isOn, run], index) => (
        <button
          key={label}
          type="button"
          class="tool"
          title={label}
          aria-label={label}
          aria-pressed={isOn}
          tabIndex={index ? -1 : 0}
          onClick={run}
        >
          {face}
        </button>
      ))}
    </div>
  )
}

export function ImageTools({ editor, field }: Props & { field: FieldDescription }): JSX.Element {
  const { alt, class: classes } = editor.getAttributes('img')
  const current = new Set<string>(classes?.match(/\S+/g))
  const update = (attrs: object): boolean =>
    editor
      .chain()
      .updateAttributes('img', attrs)
      .setNodeSelection(editor.state.selection.from)
      .run()
  const toggle = (name: string): boolean =>
    update({ class: [...current.symmetricDifference(new Set([name]))].join(' ') || null })
  return (
    <div class="image-tools">
      <input
        aria-label="Alt text"
        placeholder="Alt text: what does it show?"
        value={alt ?? ''}
        onInput={(event) => update({ alt: event.currentTarget.value })}
      />
      {Object.entries<string>(Object(field.imageClasses ?? site.value.imageClasses)).map(
        ([name, title]) => (
          <button
            key={name}
            type="button"
            aria-pressed={current.has(name)}
            onClick={() => toggle(name)}
          >
            {title}
          </button>
        ),
      )}
    </div>
  )
}
