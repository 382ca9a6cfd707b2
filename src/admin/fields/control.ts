import type { FieldDescription } from '../../core/schema/describe.ts'
import type { FieldOrigin } from '../editing/editing.ts'

/** Gets the value as it is by then, since an upload or a dialog may end much later. */
export type Change = (stored: unknown) => unknown

export interface ControlProps {
  field: FieldDescription
  /** The stored value, or else the default. */
  value: unknown
  onChange(change: Change): void
  /** Absent outside a page. */
  origin?: FieldOrigin
  /** For a control that takes words. */
  writing: { lang?: string; dir: 'auto' | 'rtl' }
  /** For the element that the label names. */
  aria: {
    id: string
    'aria-labelledby': string
    'aria-describedby': string
    'aria-invalid': boolean
  }
}
