import { field } from 'flexedge'

/** Something that visitors read, as a setting that a site can replace. */
export const sentence = (english: string, de: string) =>
  field.text({ default: english, translations: { de } })
