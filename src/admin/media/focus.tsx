import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { Focus } from '../../core/media/names.ts'
import { ask } from '../ui/dialog.tsx'
import { Form } from '../ui/form.tsx'

const MIDDLE: Focus = { x: 0.5, y: 0.5 }

const rounded = (share: number): number => Math.round(Math.min(Math.max(share, 0), 1) * 100) / 100

function FocusForm({
  src,
  first,
  answer,
}: {
  src: string
  first: Focus
  answer(focus?: Focus): void
}): JSX.Element {
  const [focus, setFocus] = useState(first)
  const position = { '--x': `${focus.x * 100}%`, '--y': `${focus.y * 100}%` }

  function point({ clientX, clientY, currentTarget }: PointerEvent): void {
    const { left, top, width, height } = (currentTarget as Element).getBoundingClientRect()
    setFocus({ x: rounded((clientX - left) / width), y: rounded((clientY - top) / height) })
  }

  const slider = (axis: keyof Focus, label: string): JSX.Element => (
    <label class="field">
      {label}
      <input
        type="range"
        min="0"
        max="1"
        step="0.01"
        value={focus[axis]}
        onInput={({ currentTarget }) => setFocus({ ...focus, [axis]: Number(currentTarget.value) })}
      />
    </label>
  )

  return (
    <Form action="Apply" onCancel={() => answer()} submit={() => answer(focus)}>
      <p class="notes">Click what should stay in view wherever the image is cropped.</p>
      <div class="focus" style={position} onPointerDown={point}>
        <img src={src} alt="" draggable={false} />
      </div>
      <div class="inline">
        {slider('x', 'From the left')}
        {slider('y', 'From the top')}
      </div>
    </Form>
  )
}

export const chooseFocus = (
  src: string,
  focus: Focus | null | undefined,
): Promise<Focus | undefined> =>
  ask<Focus>('Focal point', (answer) => (
    <FocusForm src={src} first={focus ?? MIDDLE} answer={answer} />
  ))
