import { escapeText, Html } from './html.ts'

/** `true` prints the name alone; false, null and undefined leave the attribute out. */
export type AttributeValue = string | number | boolean | null | undefined
export type Attributes = Readonly<Record<string, AttributeValue>>
/** Blank-separated class names, or a list of them. Empty values are skipped. */
export type Classes = string | false | null | undefined | readonly Classes[]

const TAG_NAME = /^[a-z][a-z\d-]*$/i
const ATTRIBUTE_NAME = /^[a-z_:@][\w:.@-]*$/i
const VOID = /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/i

export const isVoid = (name: string): boolean => VOID.test(name)

/** Collects an element's classes and attributes, and prints its tags. */
export class Tag {
  readonly #name: string
  readonly #classes: string[] = []
  #attributes: Map<string, AttributeValue> | undefined

  /** @internal */
  constructor(name: string) {
    if (!TAG_NAME.test(name)) throw new TypeError(`"${name}" is not a tag name`)
    this.#name = name
  }

  addClass(...classes: Classes[]): this {
    for (const entry of classes) {
      if (!entry) continue
      if (typeof entry !== 'string') this.addClass(...entry)
      else if (/\s/.test(entry)) this.addClass(entry.split(/\s+/))
      else if (!this.#classes.includes(entry)) this.#classes.push(entry)
    }
    return this
  }

  /** Sets an attribute, replacing its earlier value. `class` adds to the classes. */
  setAttribute(name: string, value: AttributeValue): this {
    return this.setAttributes({ [name]: value })
  }

  setAttributes(attributes: Attributes): this {
    for (const [name, value] of Object.entries(attributes)) {
      if (!ATTRIBUTE_NAME.test(name)) throw new TypeError(`"${name}" is not an attribute name`)
      if (name === 'class') {
        this.addClass(typeof value === 'string' && value)
      } else {
        this.#attributes ??= new Map()
        this.#attributes.set(name, value)
      }
    }
    return this
  }

  open(): Html {
    let text = `<${this.#name}`
    if (this.#classes.length > 0) text += ` class="${escapeText(this.#classes.join(' '))}"`
    for (const [name, value] of this.#attributes ?? []) {
      if (value === true) text += ` ${name}`
      else if (value !== false && value != null) text += ` ${name}="${escapeText(String(value))}"`
    }
    return new Html(`${text}>`)
  }

  /** Empty for a void element such as `hr`. */
  close(): Html {
    return new Html(isVoid(this.#name) ? '' : `</${this.#name}>`)
  }
}

/**
 * Starts a tag. In a content item use `ctx.tag()`, which also brings what the parent hands down.
 *
 * @example
 * tag('a').addClass('button').setAttribute('href', url).open()
 */
export const tag = (name: string): Tag => new Tag(name)
