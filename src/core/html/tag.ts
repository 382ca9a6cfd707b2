import { escapeText, Html } from './html.ts'

/** `true` prints the name alone; false, null and undefined leave the attribute out. */
export type AttributeValue = string | number | boolean | null | undefined
export type Attributes = Readonly<Record<string, AttributeValue>>
/** Space-separated class names, or a list of them. Empty values are skipped. */
export type Classes = string | false | null | undefined | readonly Classes[]

const TAG_NAME = /^[a-z][a-z\d-]*$/i
const ATTRIBUTE_NAME = /^[a-z_:@][\w:.@-]*$/i
const VOID = /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/i

export const isVoid = (name: string): boolean => VOID.test(name)

/** How many elements an isolate keeps, and how long their classes may be. Editors can type classes too. */
const KEPT_ELEMENTS = 2_000
const KEPT_LENGTH = 200

let keptElements = 0

/** A name with classes. A site uses few of these, so each is checked and printed once. */
class Element {
  static readonly #bare = new Map<string, Element>()
  /** The opening tag without its `>`. */
  readonly start: string
  readonly open: Html
  readonly close: Html
  readonly #name: string
  readonly #classes: readonly string[]
  readonly #extended = new Map<string, Element>()

  private constructor(name: string, classes: readonly string[]) {
    const attribute = classes.length > 0 ? ` class="${escapeText(classes.join(' '))}"` : ''
    // Joined, since `+` would leave the pieces to be gathered for each page.
    this.start = ['<', name, attribute].join('')
    this.open = new Html([this.start, '>'].join(''))
    this.close = new Html(isVoid(name) ? '' : `</${name}>`)
    this.#name = name
    this.#classes = classes
  }

  static named(name: string): Element {
    const known = Element.#bare.get(name)
    if (known) return known
    if (!TAG_NAME.test(name)) throw new TypeError(`"${name}" is not a tag name`)
    return keep(Element.#bare, name, new Element(name, []))
  }

  /** With further classes, separated by spaces. */
  with(names: string): Element {
    const known = this.#extended.get(names)
    if (known) return known
    const classes = new Set([...this.#classes, ...(names.match(/\S+/g) ?? [])])
    return keep(this.#extended, names, new Element(this.#name, [...classes]))
  }
}

function keep(elements: Map<string, Element>, key: string, element: Element): Element {
  if (keptElements < KEPT_ELEMENTS && key.length + element.start.length <= KEPT_LENGTH) {
    keptElements++
    elements.set(key, element)
  }
  return element
}

/** Collects an element's classes and attributes, and prints its tags. */
export class Tag {
  #element: Element
  #attributes: Map<string, AttributeValue> | undefined

  /** @internal */
  constructor(name: string) {
    this.#element = Element.named(name)
  }

  addClass(...classes: Classes[]): this {
    this.#addClasses(classes)
    return this
  }

  /** Sets an attribute, replacing its earlier value. `class` adds to the classes. */
  setAttribute(name: string, value: AttributeValue): this {
    if (!ATTRIBUTE_NAME.test(name)) throw new TypeError(`"${name}" is not an attribute name`)
    if (name === 'class') return this.addClass(typeof value === 'string' && value)
    this.#attributes ??= new Map()
    this.#attributes.set(name, value)
    return this
  }

  setAttributes(attributes: Attributes): this {
    for (const [name, value] of Object.entries(attributes)) this.setAttribute(name, value)
    return this
  }

  open(): Html {
    if (!this.#attributes) return this.#element.open
    let text = this.#element.start
    this.#attributes.forEach((value, name) => {
      if (value === true) text += ` ${name}`
      else if (value !== false && value != null) text += ` ${name}="${escapeText(String(value))}"`
    })
    return new Html(`${text}>`)
  }

  /** Empty for a void element such as `hr`. */
  close(): Html {
    return this.#element.close
  }

  #addClasses(classes: readonly Classes[]): void {
    for (const entry of classes) {
      if (!entry) continue
      if (typeof entry === 'string') this.#element = this.#element.with(entry)
      else this.#addClasses(entry)
    }
  }
}

/**
 * Starts a tag. In a content block use `ctx.tag()`, which also brings what the parent hands down.
 *
 * @example
 * tag('a').addClass('button').setAttribute('href', url).open()
 */
export const tag = (name: string): Tag => new Tag(name)
