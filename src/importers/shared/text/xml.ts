/** XML as small trees. No entity is defined or fetched, and a file that is cut short or crossed is refused. */
import { Parser } from 'htmlparser2'
import { lineAt, ParseError } from '../../../core/media/decode.ts'
import { decodeData, type OnGuess } from './encoding.ts'

export interface XmlElement {
  name: string
  attributes: Partial<Record<string, string>>
  children: XmlElement[]
  /** Its own, without that of its children. */
  text: string
  /** Where it begins and ends in the source. */
  start: number
  end: number
}

export function decodeXml(
  bytes: Uint8Array,
  encoding: string | undefined,
  onGuess: OnGuess,
): string {
  const declared = /^[^<]{0,4}<\?xml[^>]*encoding=["']((?!utf)[\w-]+)/i.exec(
    Buffer.from(bytes.subarray(0, 100)).toString('latin1'),
  )?.[1]
  return decodeData(bytes, encoding ?? declared, onGuess).replace(/\r\n?/g, '\n')
}

/** Returns the root. An element for which `take` says true is not kept, so that a large file needs little memory. */
export function readXml(
  xml: string,
  take: (element: XmlElement, ancestors: readonly XmlElement[]) => boolean = () => false,
): XmlElement {
  const open: XmlElement[] = []
  const roots: XmlElement[] = []
  let isEnding = false
  const parser: Parser = new Parser(
    {
      onprocessinginstruction(_name, data) {
        if (/!ENTITY/.test(data))
          throw new ParseError('defines entities of its own, which are not read')
      },
      onopentag(name, attributes) {
        if (open.length > 200) throw new ParseError('nests its elements too deeply')
        open.push({ name, attributes, children: [], text: '', start: parser.startIndex, end: 0 })
      },
      ontext(text) {
        const element = open.at(-1)
        if (element) element.text += text
      },
      onclosetag(name, isImplied) {
        const element = open.pop() as XmlElement
        element.end = parser.endIndex + 1
        if (isEnding)
          throw new ParseError(
            `is cut short: <${name}> from line ${lineAt(xml, element.start)} does not end`,
          )
        if (isImplied && !xml.startsWith('/>', element.end - 2))
          throw new ParseError(
            `is not well-formed: <${name}> from line ${lineAt(xml, element.start)} is not closed`,
          )
        if (!take(element, open)) (open.at(-1)?.children ?? roots).push(element)
      },
    },
    { xmlMode: true },
  )
  parser.write(xml)
  isEnding = true
  parser.end()
  const [root, second] = roots
  if (!root) throw new ParseError('has no XML element')
  if (second) throw new ParseError(`has a second root element in line ${lineAt(xml, second.start)}`)
  return root
}

export const childrenNamed = (element: XmlElement | undefined, name: string): XmlElement[] =>
  element?.children.filter((child) => child.name === name) ?? []

export const childNamed = (element: XmlElement | undefined, name: string): XmlElement | undefined =>
  element?.children.find((child) => child.name === name)
