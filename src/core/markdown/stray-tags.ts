import { ELEMENTS } from '../markup/allowed-markup.ts'
import { modernName } from '../markup/modernize.ts'
import { LESS_THAN, type Prose } from './prose.ts'

/** Other elements that need no closing tag. */
const VOID = /^(?:area|base|col|embed|input|link|meta|param)$/
const TAG = /<!--[\s\S]*?-->|(?<!\]\(|\]: {1,4}|\\)<(?:!--|([a-z][\w-]*)(?=[\s>])(?![^<>]*\/>))/gi

/** "Set the <title> first" is words. As a tag it would be lost, and some would take the rest of the text along. */
export function keepStrayTags(prose: Prose): void {
  const { text } = prose
  const closings = new Map(
    Array.from(text.matchAll(/<\/([\w-]+)\s*>/g), ({ 1: name = '', index }) => [
      name.toLowerCase(),
      index,
    ]),
  )
  const lastOpenings = new Map(
    Array.from(text.matchAll(TAG), ({ 1: name = '', index }) => [name.toLowerCase(), index]),
  )
  prose.text = text.replace(TAG, (tag, given: string | undefined, offset: number) => {
    if (tag.endsWith('-->') && tag !== '<!--') return tag
    const name = given?.toLowerCase() ?? ''
    if (ELEMENTS.has(modernName(name)) || (VOID.test(name) && text[offset + tag.length] !== '>'))
      return tag
    const isClosed = (closings.get(name) ?? -1) > offset
    // Where a later one is real, one in the middle of a sentence still is not.
    const isMentioned =
      isClosed &&
      lastOpenings.get(name) !== offset &&
      /^\w $/.test(text.slice(offset - 2, offset)) &&
      !isClosedInParagraph(text, name, offset)
    return isClosed && !isMentioned ? tag : LESS_THAN + tag.slice(1)
  })
}

function isClosedInParagraph(text: string, name: string, offset: number): boolean {
  const end = text.indexOf('\n\n', offset)
  return text
    .slice(offset, end < 0 ? undefined : end)
    .toLowerCase()
    .includes(`</${name}`)
}
