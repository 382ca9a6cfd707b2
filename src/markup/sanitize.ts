import { Parser } from 'htmlparser2'
import { limits } from '../config/limits.ts'
import { type Html, raw } from '../html/html.ts'
import { isVoid } from '../html/tag.ts'
import {
  CAPTIONS,
  DISCARDED,
  ELEMENTS,
  GLOBAL_ATTRIBUTES,
  type Holds,
  type Rule,
} from './allowed-markup.ts'
import { isSafeLink, linkTarget } from './link.ts'

interface Open {
  name: string
  holds: Holds
  /** Added for content that lacked it, like the `li` around bare text in a list. */
  implied?: boolean
}

const escapeContent = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')

function printAttributes(rule: Rule, given: Record<string, string>): string {
  let text = ''
  for (const [name, value] of Object.entries(given)) {
    if (!GLOBAL_ATTRIBUTES.includes(name) && !rule.attributes?.includes(name)) continue
    if ((name === 'href' || name === 'src') && !isSafeLink(value)) continue
    if (name === 'data-page' && linkTarget(value) === undefined) continue
    if (name === 'target' && value !== '_blank') continue
    text += ` ${name}="${escapeContent(value).replaceAll('"', '&quot;')}"`
  }
  return text
}

/** Writes elements so that a browser reads them back exactly as they nest here. */
class HtmlWriter {
  text = ''
  readonly #open: Open[]

  constructor(holds: Holds) {
    this.#open = [{ name: '', holds }]
  }

  get #top(): Open {
    return this.#open.at(-1) as Open
  }

  /** Gives the depth to close back to, or undefined if the element may not stand here. */
  open(name: string, given: Record<string, string>): number | undefined {
    const rule = ELEMENTS.get(name)
    if (!rule || (name === 'a' && this.#open.some((each) => each.name === 'a'))) return undefined
    if (name === 'img' && !(given.src && isSafeLink(given.src))) return undefined
    if (rule.is === 'part') {
      if (!this.#makeRoomForPart(name)) return undefined
    } else {
      if (rule.is === 'block' && !this.#leaveInline()) return undefined
      this.#makeRoomForContent()
    }
    const depth = this.#open.length
    const attributes = name === 'img' ? { ...given, alt: given.alt ?? '' } : given
    this.text += `<${name}${printAttributes(rule, attributes)}>`
    if (!isVoid(name)) this.#open.push({ name, holds: rule.holds })
    return depth
  }

  write(text: string): void {
    if (text.trim()) this.#makeRoomForContent()
    else if (Array.isArray(this.#top.holds)) text = text.replace(/[^ \t\r\n]/g, '')
    this.text += escapeContent(text)
  }

  closeTo(depth: number): void {
    while (this.#open.length > depth) this.text += `</${this.#open.pop()?.name}>`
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

  #makeRoomForPart(name: string): boolean {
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
): string {
  const writer = new HtmlWriter(holds)
  const depths: (number | undefined)[] = []
  let discardingFrom = Number.POSITIVE_INFINITY
  const discarding = (): boolean => depths.length > discardingFrom

  new Parser({
    onopentag(name, attributes) {
      if (depths.length >= limits.markupNesting) {
        throw new RangeError(`Expected elements nested at most ${limits.markupNesting} deep`)
      }
      if (!discarding() && DISCARDED.test(name)) discardingFrom = depths.length
      depths.push(
        depths.length >= discardingFrom
          ? undefined
          : writer.open(rewrite?.(name, attributes) ?? name, attributes),
      )
    },
    ontext(text) {
      if (!discarding()) writer.write(text)
    },
    onclosetag(name) {
      const depth = depths.pop()
      if (depth !== undefined) writer.closeTo(depth)
      // The words of two blocks that lost their tags must not run together.
      else if (!discarding() && ELEMENTS.get(name)?.is.match(/block|part/)) writer.write(' ')
      if (depths.length <= discardingFrom) discardingFrom = Number.POSITIVE_INFINITY
    },
  }).end(markup)
  writer.closeTo(1)
  return writer.text
}

/**
 * Makes HTML from an untrusted source safe to print, by the allow-list of rich text fields.
 *
 * @example
 * render: (item) => sanitized(marked.parse(item.source))
 */
export const sanitized = (markup: string): Html => raw(sanitize(markup))
