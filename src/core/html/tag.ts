import { escapeText, Html } from './html.ts'

/** `true` prints the name alone; false, null and undefined leave the attribute out. */
export type AttributeValue = string | number | boolean | null | undefined
/**
 * Attributes by name. `true` prints the name alone. `false`, null and undefined leave the attribute
 * out.
 *
 * @example
 * const attributes: Attributes = { name: 'faq', open: true, hidden: false }
 */
export type Attributes = Readonly<Record<string, AttributeValue>>
/**
 * Class names separated by spaces, or a list of them. Empty values are skipped.
 *
 * @example
 * const classes: Classes = ['card wide', page.fields.cover && 'has-cover']
 */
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

/**
 * A tag builder, as `tag()` and `ctx.tag()` return it. It collects an element's classes and
 * attributes, and prints its opening and closing tags.
 *
 * @example
 * const wrap = (outer: Tag, content: Printable) => html`${outer.open()}${content}${outer.close()}`
 */
export class Tag {
  #element: Element
  #attributes: Map<string, AttributeValue> | undefined

  /** @internal */
  constructor(name: string) {
    this.#element = Element.named(name)
  }

  /**
   * Adds classes and returns the builder. Empty values and duplicates are skipped.
   *
   * @example
   * tag('li').addClass('entry', page.url === '/' && 'is-home')
   */
  addClass(...classes: Classes[]): this {
    this.#addClasses(classes)
    return this
  }

  /**
   * Sets an attribute and returns the builder. The value is escaped, and replaces an earlier one.
   * Setting `class` adds to the classes. An invalid attribute name throws.
   *
   * @example
   * tag('a').setAttribute('href', page.url)
   */
  setAttribute(name: string, value: AttributeValue): this {
    if (!ATTRIBUTE_NAME.test(name)) throw new TypeError(`"${name}" is not an attribute name`)
    if (name === 'class') return this.addClass(typeof value === 'string' && value)
    this.#attributes ??= new Map()
    this.#attributes.set(name, value)
    return this
  }

  /**
   * Sets several attributes and returns the builder.
   *
   * @example
   * tag('details').setAttributes({ name: 'faq', open: true })
   */
  setAttributes(attributes: Attributes): this {
    for (const [name, value] of Object.entries(attributes)) this.setAttribute(name, value)
    return this
  }

  /**
   * Returns the opening tag.
   *
   * @example
   * tag('p').addClass('lead').open() // <p class="lead">
   */
  open(): Html {
    if (!this.#attributes) return this.#element.open
    let text = this.#element.start
    this.#attributes.forEach((value, name) => {
      if (value === true) text += ` ${name}`
      else if (value !== false && value != null) text += ` ${name}="${escapeText(String(value))}"`
    })
    return new Html(`${text}>`)
  }

  /**
   * Returns the closing tag, which is empty for a void element such as `hr`.
   *
   * @example
   * tag('p').close() // </p>
   */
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
 * Starts a tag builder, for an element whose name, classes or attributes vary. In a block that uses
 * `contentRenderer`, call `ctx.tag()` instead, which adds what the parent block passes down.
 *
 * @example
 * const link = tag('a').addClass('button').setAttribute('href', page.url)
 * html`${link.open()}${page.title}${link.close()}`
 */
export const tag = (name: string): Tag => new Tag(name)
