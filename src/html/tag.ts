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

const SPACES = /\s+/
const KEPT_NAMES = 500

interface BareTags {
  open: Html
  close: Html
}

const bareTags = new Map<string, BareTags>()

/** A site uses few names, so each is checked once. */
function bareTagsFor(name: string): BareTags {
  let bare = bareTags.get(name)
  if (!bare) {
    if (!TAG_NAME.test(name)) throw new TypeError(`"${name}" is not a tag name`)
    bare = { open: new Html(`<${name}>`), close: new Html(isVoid(name) ? '' : `</${name}>`) }
    if (bareTags.size < KEPT_NAMES) bareTags.set(name, bare)
  }
  return bare
}

/** Collects an element's classes and attributes, and prints its tags. */
export class Tag {
  readonly #name: string
  readonly #bare: BareTags
  /** Separated by single spaces, each once. */
  #classes = ''
  #attributes: Map<string, AttributeValue> | undefined

  /** @internal */
  constructor(name: string) {
    this.#name = name
    this.#bare = bareTagsFor(name)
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
    if (!this.#classes && !this.#attributes) return this.#bare.open
    let text = `<${this.#name}`
    if (this.#classes) text += ` class="${escapeText(this.#classes)}"`
    this.#attributes?.forEach((value, name) => {
      if (value === true) text += ` ${name}`
      else if (value !== false && value != null) text += ` ${name}="${escapeText(String(value))}"`
    })
    return new Html(`${text}>`)
  }

  /** Empty for a void element such as `hr`. */
  close(): Html {
    return this.#bare.close
  }

  #addClasses(classes: readonly Classes[]): void {
    for (const entry of classes) {
      if (!entry) continue
      if (typeof entry !== 'string') this.#addClasses(entry)
      else if (SPACES.test(entry)) this.#addClasses(entry.split(SPACES))
      else if (!this.#classes) this.#classes = entry
      else if (!this.#classes.includes(entry) || !this.#classes.split(' ').includes(entry))
        this.#classes += ` ${entry}`
    }
  }
}

/**
 * Starts a tag. In a content item use `ctx.tag()`, which also brings what the parent hands down.
 *
 * @example
 * tag('a').addClass('button').setAttribute('href', url).open()
 */
export const tag = (name: string): Tag => new Tag(name)
