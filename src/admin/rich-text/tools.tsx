import type { ChainedCommands, Editor } from '@tiptap/core'
import type { JSX } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { Box } from '../ui/float.ts'
import { useFloat } from '../ui/float.ts'
import { Icon } from '../ui/icon.tsx'
import { openMenu } from '../ui/menu.tsx'
import { ImageTools, imageAt } from './image-tools.tsx'
import { insertImage } from './insertions.ts'
import { editLink } from './link.tsx'
import { SlashMenu } from './slash-menu.tsx'
import { goToCell, gridAt, insertTable, tableMenu } from './tables.ts'
import type { TextSession } from './text-session.ts'
import { useKeys } from './use-keys.ts'

type Tool = [
  label: string,
  face: JSX.Element | string,
  isOn: boolean | undefined,
  run: (event: MouseEvent) => unknown,
]

function toolsFor(editor: Editor, isLine: boolean): Tool[] {
  const on = (name: string, attrs?: object): boolean => editor.isActive(name, attrs)
  const chain = (): ChainedCommands => {
    editor.view.focus()
    return editor.chain()
  }
  const mark = (name: string) => (): boolean => chain().toggleMark(name).run()
  const rarer = [
    { label: 'Strikethrough', icon: 'strikethrough', run: mark('strike') },
    { label: 'Superscript', icon: 'chevron-up', run: mark('sup') },
    { label: 'Subscript', icon: 'chevron-down', run: mark('sub') },
    { label: 'Code', icon: 'code', run: mark('code') },
  ]
  const inline: Tool[] = [
    ['Bold', <Icon name="bold" />, on('bold'), mark('bold')],
    ['Italic', <Icon name="italic" />, on('italic'), mark('italic')],
    ['Link', <Icon name="link" />, on('link'), () => editLink(editor)],
  ]
  const more: Tool = [
    'More formatting',
    <Icon name="more" />,
    undefined,
    ({ currentTarget }) => openMenu(currentTarget, [rarer]),
  ]
  if (isLine) return [...inline, more]
  const grid = gridAt(editor.state.selection)
  return [
    ...inline,
    ...([2, 3] as const).map(
      (level): Tool => [
        `H${level} heading`,
        `H${level}`,
        on('heading', { level }),
        () => chain().toggleHeading({ level }).run(),
      ],
    ),
    [
      'Bulleted list',
      <Icon name="list" />,
      on('bulletList'),
      () => chain().toggleBulletList().run(),
    ],
    ['1. Numbered list', '1.', on('orderedList'), () => chain().toggleOrderedList().run()],
    [
      'Quote',
      <Icon name="quote-right" />,
      on('blockquote'),
      () => chain().toggleBlockquote().run(),
    ],
    ['Insert an image', <Icon name="image" />, undefined, () => insertImage(editor)],
    grid
      ? [
          'Rows and columns',
          <Icon name="table" />,
          true,
          ({ currentTarget }) => openMenu(currentTarget, tableMenu(editor, grid)),
        ]
      : [
          'Insert a table',
          <Icon name="table" />,
          undefined,
          () => chain().run() && insertTable(editor),
        ],
    more,
  ]
}

/**
 * The toolbar of a rich text, with its keys. It floats at a selection, an image or a table.
 * Without one, that of the form is docked above its text, and that of the preview is not shown.
 */
export function TextTools({
  session,
  isDocked = false,
}: {
  session: TextSession
  isDocked?: boolean
}): JSX.Element {
  const { editor } = session
  const { view, state } = editor
  const { selection } = state
  const element = useRef<HTMLDivElement>(null)
  const [, setTransaction] = useState<unknown>(undefined)
  /** The selection for which it was asked for by key. */
  const [called, setCalled] = useState<unknown>(undefined)
  /** Whether the focus is in the text or in the toolbar. */
  const [isInUse, setInUse] = useState(editor.isFocused)
  const leave = ({ relatedTarget }: FocusEvent): void =>
    setInUse(
      relatedTarget === view.dom || element.current?.contains(relatedTarget as Node) === true,
    )
  useLayoutEffect(() => {
    editor
      .on('transaction', ({ transaction }) => setTransaction(transaction))
      .on('focus', () => setInUse(true))
      .on('blur', ({ event }) => leave(event))
  }, [])
  useLayoutEffect(() => {
    if (called) element.current?.querySelector<HTMLElement>('input, button')?.focus()
  }, [called])
  useKeys(editor, {
    'Ctrl+K': () => editLink(editor),
    'Alt+F10': () => setCalled({ selection: editor.state.selection }),
    Tab: () => goToCell(editor, 1),
    'Shift+Tab': () => goToCell(editor, -1),
  })

  const image = imageAt(selection)
  const table = !isDocked && gridAt(selection)?.table.at
  const isCalled = Object(called).selection === selection
  const anchor = image ?? (!selection.empty || (isCalled && !isDocked) ? selection.from : table)
  const floats = typeof anchor === 'number' && (!isDocked || isInUse)
  const boxOf = (at: number) => (): Box =>
    ((at === image || at === table) &&
      (view.nodeDOM(at) as Element | null)?.getBoundingClientRect?.()) ||
    view.coordsAtPos(at)
  useFloat(element, view.dom.ownerDocument, 'above', floats ? boxOf(anchor) : undefined)

  function onKeyDown(event: KeyboardEvent): void {
    const button = event.target as Element
    const other = {
      ArrowLeft: button.previousElementSibling,
      ArrowRight: button.nextElementSibling,
    }[event.key]
    if (button.matches('.tool')) (other as HTMLElement | null)?.focus()
    if (event.key !== 'Escape') return
    event.stopPropagation()
    setCalled(undefined)
    view.focus()
  }

  return (
    <>
      {(floats || isDocked) && (
        <div
          ref={element}
          class={floats ? 'text-tools floating' : 'text-tools'}
          role="toolbar"
          aria-label="Formatting"
          onKeyDown={onKeyDown}
          onFocusOut={leave}
          // The text keeps the focus, and so its selection.
          onMouseDown={(event) =>
            (event.target as Element).matches('input') || event.preventDefault()
          }
        >
          {floats && image !== undefined && (
            <ImageTools session={session} at={image} state={state} />
          )}
          {toolsFor(editor, session.format === 'markupLine').map(
            ([label, face, isOn, run], index) => (
              <button
                key={index}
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
            ),
          )}
        </div>
      )}
      {session.format === 'markup' && <SlashMenu session={session} state={state} />}
    </>
  )
}
