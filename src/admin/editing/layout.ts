import { signal } from '@preact/signals'

/** What a page's screen shows. A narrow window has room only for the form, where it is `both`. */
export const layout = signal<'form' | 'both' | 'preview'>('both')

/** As in the style sheet. */
export const isNarrow = (): boolean => matchMedia('(width < 1100px)').matches
