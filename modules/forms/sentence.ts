import { field } from 'flexedge/core'

/** Something that visitors read, as a setting that a site can replace. */
export const sentence = (text: string) => field.text({ default: text })
