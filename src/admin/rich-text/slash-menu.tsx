import type { EditorState } from '@tiptap/pm/state'
import type { JSX } from 'preact'
import { useEffect, useId, useLayoutEffect, useRef, useState } from 'preact/hooks'
import { matching } from '../block-list/palette.tsx'
import { announcement } from '../state/notices.ts'
import { ChoiceButton } from '../ui/chooser.tsx'
import { useFloat } from '../ui/float.ts'
import type { Insertion } from './insertions.ts'
import { insertionsFor } from './insertions.ts'
import type { TextSession } from './text-session.ts'
import { useKeys } from './use-keys.ts'

/** A slash that begins a word, with what is typed after it. */
function slashBefore({
  selection: { $from, empty },
}: EditorState): { from: number; query: string } | undefined {
  if (!empty || !$from.parent.isTextblock || $from.parent.type.spec.code) return undefined
  const before = $from.parent.textBetween(
    Math.max($from.parentOffset - 40, 0),
    $from.parentOffset,
    undefined,
    ' ',
  )
  const query = /(?:^|\s)\/((?:\p{L}[\p{L}\d]* ?){0,3})$/u.exec(before)?.[1]
  return query === undefined ? undefined : { from: $from.pos - query.length - 1, query }
}

/** Offers what can be inserted, while the caret stays in the text. `state` is there to render it anew. */
export function SlashMenu({
  session,
  state,
}: {
  session: TextSession
  state: EditorState
}): JSX.Element | null {
  const { editor } = session
  const element = useRef<HTMLDivElement>(null)
  const id = useId()
  const [active, setActive] = useState(0)
  /** Only a slash that was just typed opens it, and not one that the caret comes across. */
  const opened = useRef<{ at?: number; size: number }>({ size: state.doc.content.size })
  const [, setClosed] = useState(0)
  const slash = slashBefore(state)
  const { size } = state.doc.content
  if (slash?.query === '' && size === opened.current.size + 1) opened.current.at = slash.from
  if (slash?.from !== opened.current.at) opened.current.at = undefined
  opened.current.size = size
  const offers =
    slash && opened.current.at !== undefined && editor.isFocused
      ? matching(insertionsFor(session), slash.query)
      : []

  function choose(offer: Insertion | undefined): void {
    if (!slash || !offer) return
    editor.commands.deleteRange({ from: slash.from, to: editor.state.selection.to })
    offer.run()
  }
  const move = (step: number) => (): void =>
    setActive((active + step + offers.length) % offers.length)
  useKeys(
    editor,
    offers.length === 0
      ? {}
      : {
          '↓': move(1),
          '↑': move(-1),
          Enter: () => choose(offers[active]),
          Escape() {
            opened.current.at = undefined
            setClosed(Math.random())
          },
        },
  )
  useLayoutEffect(() => setActive(0), [slash?.query])
  useEffect(() => {
    element.current?.children[active]?.scrollIntoView({ block: 'nearest' })
    // The text may be in another document, from where it cannot name the option.
    if (offers[active])
      announcement.value = `${offers[active].title}, ${active + 1} of ${offers.length}. Enter inserts it.`
  }, [active, offers[active]?.title])
  useFloat(
    element,
    editor.view.dom.ownerDocument,
    'below',
    slash && (() => editor.view.coordsAtPos(slash.from)),
  )

  if (offers.length === 0) return null
  return (
    <div
      ref={element}
      class="floating choices slash"
      role="listbox"
      aria-label="Insert"
      tabIndex={0}
      onMouseDown={(event) => event.preventDefault()}
    >
      {offers.map((offer, index) => (
        <ChoiceButton
          key={offer.title}
          id={`${id}-${index}`}
          title={offer.title}
          icon={offer.icon}
          isActive={index === active}
          choose={() => choose(offer)}
        />
      ))}
    </div>
  )
}
