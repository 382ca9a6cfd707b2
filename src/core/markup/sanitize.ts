import { Parser } from 'htmlparser2'
import { limits } from '../config/limits.ts'
import { isVoid } from '../html/tag.ts'
import {
  CAPTIONS,
  DISCARDED,
  ELEMENTS,
  FIXED_VALUES,
  GLOBAL_ATTRIBUTES,
  type Holds,
  type Rule,
  URL_ATTRIBUTES,
} from './allowed-markup.ts'
import { isSafeLink, linkTarget } from './link.ts'
import { modernize, modernName } from './modernize.ts'

interface Open {
  name: string
  holds: Holds
  /** Added for content that lacked it, like the `li` around bare text in a list. */
  implied?: boolean
}

const escapeContent = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')

/** Hears of each thing that is taken out, in words such as `<iframe>`. */
type OnRemoved = (what: string) => void

function isAllowed(rule: Rule, name: string, value: string): boolean {
  if (!GLOBAL_ATTRIBUTES.includes(name) && !rule.attributes?.includes(name)) return false
  if (name === 'data-page') return linkTarget(value) !== undefined
  const fixed = FIXED_VALUES[name]
  return fixed
    ? new RegExp(`^${fixed}$`).test(`${value}"`)
    : !URL_ATTRIBUTES.includes(name) || isSafeLink(value)
}

/** In place of a depth, for a link. */
const LINK = -1
const isLink = ({ name }: Open): boolean => name === 'a'

/** Writes elements so that a browser reads them back exactly as they nest here. */
class HtmlWriter {
  text = ''
  readonly #open: Open[]
  readonly #onRemoved: OnRemoved | undefined
  /** Whether the next text would touch the last. */
  #isInWord = false
  /** A link's tag waits for inline content, so that one around blocks goes into each of them. */
  #link: { tag: string; isWritten?: true } | undefined

  constructor(holds: Holds, onRemoved: OnRemoved | undefined) {
    this.#onRemoved = onRemoved
    this.#open = [{ name: '', holds }]
  }

  get #top(): Open {
    return this.#open.at(-1) as Open
  }

  /** Gives the depth to close back to, or undefined if the element may not stand here. */
  open(name: string, given: Record<string, string>): number | undefined {
    const rule = ELEMENTS.get(name)
    if (!rule) return undefined
    if (rule.within && !rule.within.includes(this.#top.name)) return undefined
    if (name === 'img' && !(given.src && isSafeLink(given.src))) return undefined
    if (name === 'a') {
      this.closeTo(LINK)
      this.#link = { tag: this.#tag(name, rule, given) }
      return LINK
    }
    if (rule.is === 'part') {
      if (!this.#makeRoomForPart(name)) return undefined
    } else if (rule.is === 'block') {
      if (!this.#leaveInline()) return undefined
      this.#makeRoomForContent()
    } else this.#makeRoomForInline()
    const depth = this.#open.length
    if (rule.is !== 'inline' || name === 'br') this.#isInWord = false
    this.text += this.#tag(name, rule, name === 'img' ? { ...given, alt: given.alt ?? '' } : given)
    if (!isVoid(name)) this.#open.push({ name, holds: rule.holds })
    return depth
  }

  write(text: string): void {
    if (text.trim()) this.#makeRoomForInline()
    else if (Array.isArray(this.#top.holds)) text = text.replace(/[^ \t\r\n]/g, '')
    this.text += escapeContent(text)
    if (text) this.#isInWord = /\S/.test(text.slice(-1))
  }

  separate(): void {
    if (this.#isInWord) this.write(' ')
  }

  closeTo(depth: number): void {
    if (depth === LINK) {
      if (this.#link && !this.#link.isWritten) this.#makeRoomForInline()
      this.#link = undefined
      depth = this.#open.findIndex(isLink)
      if (depth < 0) return
    }
    for (const { name } of this.#open.splice(depth).reverse()) {
      this.text += `</${name}>`
      if (isBlock(name)) this.#isInWord = false
    }
  }

  #tag(name: string, rule: Rule, attributes: Record<string, string>): string {
    let tag = `<${name}`
    for (const [key, value] of Object.entries(attributes)) {
      if (isAllowed(rule, key, value))
        tag += ` ${key}="${escapeContent(value).replaceAll('"', '&quot;')}"`
      else this.#onRemoved?.(`the attribute ${key.slice(0, 40)}`)
    }
    return `${tag}>`
  }

  /** Word processors wrap whole documents in `<b>`: such wrappers give way to the blocks inside. */
  #leaveInline(): boolean {
    const index = this.#open.findLastIndex(({ name }) => ELEMENTS.get(name)?.is !== 'inline')
    if (this.#open[index]?.holds === 'inline') return false
    this.closeTo(index + 1)
    return true
  }

  #makeRoomForContent(): void {
    while (Array.isArray(this.#top.holds)) this.#imply(this.#top.holds[0])
  }

  #makeRoomForInline(): void {
    this.#makeRoomForContent()
    if (!this.#link || this.#open.some(isLink)) return
    const { tag } = this.#link
    this.text += tag
    this.#open.push({ name: 'a', holds: 'inline' })
    this.#link = { tag: tag.replace(/ id="[^"]*"/, ''), isWritten: true }
  }

  #makeRoomForPart(name: string): boolean {
    if (isLink(this.#top)) this.closeTo(this.#open.length - 1)
    if (CAPTIONS[this.#top.name] === name) return true
    for (let index = this.#open.length - 1; ; index--) {
      const open = this.#open[index] as Open
      const way = wayTo(name, open.holds)
      if (way) {
        this.closeTo(index + 1)
        for (const step of way) this.#imply(step)
        return true
      }
      if (!open.implied) return false
    }
  }

  #imply(name: string): void {
    this.text += `<${name}>`
    this.#open.push({ name, holds: (ELEMENTS.get(name) as Rule).holds, implied: true })
  }
}

/** The elements that must stand between a parent and a part: `tbody` between `table` and `tr`. */
function wayTo(part: string, holds: Holds): string[] | undefined {
  if (typeof holds === 'string') return undefined
  if (holds.includes(part)) return []
  const first = holds[0] as string
  const rest = wayTo(part, (ELEMENTS.get(first) as Rule).holds)
  return rest && [first, ...rest]
}

/** Elements that are not allowed, and that a browser sets apart from their neighbours. */
const SEPARATE = /^(?:button|dialog|form|marquee|option)$/

/** Elements that say nothing themselves, so that nobody needs to hear of their going. */
const WRAPPERS = /^(?:body|col|colgroup|div|html|meta|p|picture|source|o:p)$/

const isBlock = (name: string): boolean => /block|part/.test(ELEMENTS.get(name)?.is ?? '')

const describe = (name: string, { src, data = src }: Record<string, string>): string =>
  `<${name.slice(0, 40)}>${data ? ` (${data.slice(0, 100)})` : ''}`

/** Gives an element's new name, or '' to keep only its content. It may change the attributes. */
export type Rewrite = (name: string, attributes: Record<string, string>) => string

/**
 * Keeps the allowed elements and attributes of some HTML, balanced, and all its visible text.
 * Throws a RangeError where elements nest too deeply.
 */
export function sanitize(
  markup: string,
  holds: 'flow' | 'inline' = 'flow',
  rewrite?: Rewrite,
  onRemoved?: OnRemoved,
): string {
  const writer = new HtmlWriter(holds, onRemoved)
  const depths: (number | undefined)[] = []
  let discardingFrom = Number.POSITIVE_INFINITY
  const discarding = (): boolean => depths.length > discardingFrom

  function open(given: string, attributes: Record<string, string>): number | undefined {
    const modern = modernize(given, attributes)
    const name = rewrite?.(modern, attributes) ?? modern
    if (name === 'input' && attributes.type === 'checkbox')
      return void writer.write('checked' in attributes ? '☑' : '☐')
    const depth = writer.open(name, attributes)
    if (depth !== undefined) return depth
    // The words of two blocks that lost their tags must not run together.
    if (SEPARATE.test(given) || isBlock(name)) writer.separate()
    if (name === 'col' && (attributes.width || attributes.style))
      onRemoved?.('the widths of columns')
    else if (name && !WRAPPERS.test(name)) onRemoved?.(describe(given, attributes))
    return undefined
  }

  new Parser({
    onopentag(name, attributes) {
      if (depths.length >= limits.markupNesting) {
        throw new RangeError(`Expected elements nested at most ${limits.markupNesting} deep`)
      }
      if (!discarding() && DISCARDED.test(name)) {
        discardingFrom = depths.length
        onRemoved?.(describe(name, attributes))
      }
      depths.push(depths.length >= discardingFrom ? undefined : open(name, attributes))
    },
    ontext(text) {
      if (!discarding()) writer.write(text)
    },
    onclosetag(name) {
      const depth = depths.pop()
      if (depth !== undefined) writer.closeTo(depth)
      else if (!discarding() && (SEPARATE.test(name) || isBlock(modernName(name))))
        writer.write(' ')
      if (depths.length <= discardingFrom) discardingFrom = Number.POSITIVE_INFINITY
    },
  }).end(markup)
  writer.closeTo(1)
  return writer.text
}

const MAX_NAMED = 10

/** A sentence that names what `sanitize` takes out of some markup, if it takes anything. */
export function removalNote(markup: string, holds: 'flow' | 'inline' = 'flow'): string | undefined {
  const removed = new Set<string>()
  sanitize(markup, holds, undefined, (what) => removed.add(what))
  if (removed.size === 0) return undefined
  // Elements first, since they are the greater loss.
  const named = [...removed].sort().slice(0, MAX_NAMED).join(', ')
  return `Rich text cannot hold ${named}${removed.size > MAX_NAMED ? ` and ${removed.size - MAX_NAMED} more` : ''}, so that is left out`
}
