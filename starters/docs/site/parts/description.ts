import type { Page } from 'flexedge'

/** From `headFields`, which a page of another template may lack. */
export const descriptionOf = ({ fields }: Page): string =>
  typeof fields.description === 'string' ? fields.description : ''
