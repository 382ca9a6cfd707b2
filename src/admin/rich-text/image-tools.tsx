import { NodeSelection, type Selection } from '@tiptap/pm/state'
import type { JSX } from 'preact'
import { site } from '../state/site.ts'
import type { TextSession } from './text-session.ts'

/** The position of the image that is selected, or that the caret is just after. */
export function imageAt(selection: Selection): number | undefined {
  if (selection instanceof NodeSelection)
    return selection.node.type.name === 'img' ? selection.from : undefined
  return selection.empty && selection.$from.nodeBefore?.type.name === 'img'
    ? selection.from - 1
    : undefined
}

export function ImageTools({
  session,
  at,
}: {
  session: TextSession
  at: number
  state: unknown
}): JSX.Element {
  const { view } = session.editor
  const { alt, class: classes } = view.state.doc.nodeAt(at)?.attrs ?? {}
  const current = new Set<string>(classes?.match(/\S+/g))
  const update = (name: string, value: unknown): void =>
    view.dispatch(view.state.tr.setNodeAttribute(at, name, value))
  const toggle = (name: string): void =>
    update('class', [...current.symmetricDifference(new Set([name]))].join(' ') || null)
  return (
    <div class="image-tools">
      <label class="inline">
        <small>Alt text</small>
        <input
          placeholder="What does it show?"
          value={alt ?? ''}
          onInput={(event) => update('alt', event.currentTarget.value)}
          onKeyDown={(event) => {
            if (event.key !== 'Enter' || event.isComposing) return
            event.preventDefault()
            view.focus()
          }}
        />
      </label>
      {Object.entries<string>(
        Object(session.options.field.imageClasses ?? site.value.imageClasses),
      ).map(([name, title]) => (
        <button
          key={name}
          type="button"
          aria-pressed={current.has(name)}
          onClick={() => toggle(name)}
        >
          {title}
        </button>
      ))}
    </div>
  )
}
