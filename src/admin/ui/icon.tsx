import type { JSX } from 'preact'

/** UIkit's icons by name, which the build puts in. */
declare const ICONS: Record<string, string>

export function Icon({ name = '' }: { name?: string }): JSX.Element {
  const shapes = ICONS[Object.hasOwn(ICONS, name) ? name : 'thumbnails'] ?? ''
  return (
    <svg
      class="icon"
      viewBox="0 0 20 20"
      aria-hidden="true"
      dangerouslySetInnerHTML={{ __html: shapes }}
    />
  )
}

interface Props {
  icon: string
  label: string
  onClick(event: MouseEvent): unknown
  disabled?: boolean
  pressed?: boolean
  tabIndex?: number
}

export const IconButton = ({ icon, label, pressed, ...others }: Props): JSX.Element => (
  <button
    type="button"
    class="tool"
    aria-label={label}
    title={label}
    aria-pressed={pressed}
    {...others}
  >
    <Icon name={icon} />
  </button>
)
