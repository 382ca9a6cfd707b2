import { blocks } from './blocks.ts'
import { richText, richTextLine } from './rich-text.ts'

/** @deprecated Use `field.blocks`. */
export const flex = blocks

/** @deprecated Use `field.richText`. */
export const markup = richText

/** @deprecated Use `field.richTextLine`. */
export const markupLine = richTextLine
