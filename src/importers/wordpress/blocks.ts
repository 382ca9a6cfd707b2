/** The block editor's markup: HTML, with comments around each block. */
import { Parser } from 'htmlparser2'
import { isRecord, type Stored } from '../../core/utils/json.ts'
import { parseJsonValue } from '../shared/text/json.ts'

export interface Block {
  /** Without `core/`. */
  name: string
  attributes: Stored
  /** Its own HTML, with the blocks inside it. */
  parts: (string | Block)[]
}

/** Found by pattern, as WordPress does, since a tag that is never closed must not swallow the blocks after it. */
const DELIMITER = /<!--\s+(\/?)wp:(?:core\/)?([a-z][\w/-]*)\s+(\{.*?\}\s+)?(\/?)-->/gs
const MAX_NESTED = 50

export function parseBlocks(content: string): Block['parts'] {
  const root: Block = { name: '', attributes: {}, parts: [] }
  const open = [root]
  let done = 0
  for (const {
    0: delimiter,
    1: closes,
    2: name = '',
    3: json = '{}',
    4: isEmpty,
    index,
  } of content.matchAll(DELIMITER)) {
    const { parts } = open.at(-1) as Block
    parts.push(content.slice(done, index))
    done = index + delimiter.length
    if (closes) {
      const depth = open.findLastIndex((block) => block.name === name)
      if (depth > 0) open.length = depth
      continue
    }
    const attributes = parseJsonValue(json)
    const block = { name, attributes: isRecord(attributes) ? attributes : {}, parts: [] }
    parts.push(block)
    if (!isEmpty && open.length < MAX_NESTED) open.push(block)
  }
  open.at(-1)?.parts.push(content.slice(done))
  return root.parts
}

export const isHidden = ({ attributes }: Block): boolean =>
  Object(attributes.metadata).blockVisibility === false ||
  Object(attributes.blockVisibility).hideBlock === true

export const htmlOf = ({ parts }: Block): string =>
  parts
    .map((part) => (typeof part === 'string' ? part : isHidden(part) ? '' : htmlOf(part)))
    .join('')
export const innerBlocks = ({ parts }: Block): Block[] =>
  parts.filter((part) => typeof part !== 'string')
export const ownHtml = ({ parts }: Block): string =>
  parts.filter((part) => typeof part === 'string').join('')

export interface HtmlElement {
  attributes: Partial<Record<string, string>>
  inner: string
}

/** Those of one name, in the order in which they begin. */
export function elementsIn(html: string, name: string | RegExp): HtmlElement[] {
  const found: HtmlElement[] = []
  const open: [element: HtmlElement, start: number][] = []
  const isWanted = (tag: string): boolean =>
    typeof name === 'string' ? tag === name : name.test(tag)
  const parser: Parser = new Parser({
    onopentag(tag, attributes) {
      if (!isWanted(tag)) return
      const element = { attributes, inner: '' }
      found.push(element)
      open.push([element, parser.endIndex + 1])
    },
    onclosetag(tag) {
      const [element, start] = (isWanted(tag) && open.pop()) || []
      if (element) element.inner = html.slice(start, parser.startIndex)
    },
  })
  parser.end(html)
  return found
}
