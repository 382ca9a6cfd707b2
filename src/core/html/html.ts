import type { Child } from 'hono/jsx'

/**
 * Anything that `html` can print, and that a `render` function can return. Null, undefined and
 * booleans print nothing.
 *
 * @example
 * const box = (content: Printable) => html`<div class="box">${content}</div>`
 */
export type Printable = string | number | bigint | boolean | null | undefined | object

type Pending = PromiseLike<unknown> | AsyncIterable<unknown>

const SPECIAL = /[&<>"']/

function entityFor(code: number): string | undefined {
  switch (code) {
    case 38:
      return '&amp;'
    case 60:
      return '&lt;'
    case 62:
      return '&gt;'
    case 34:
      return '&quot;'
    case 39:
      return '&#39;'
  }
}

export function escapeText(text: string): string {
  if (!SPECIAL.test(text)) return text
  let escaped = ''
  let done = 0
  for (let at = 0; at < text.length; at++) {
    const entity = entityFor(text.charCodeAt(at))
    if (!entity) continue
    escaped += text.slice(done, at) + entity
    done = at + 1
  }
  return escaped + text.slice(done)
}

// Hono's JSX has no way to declare a further type of child, so this borrows the type of its signals.
export interface Html extends Extract<Child, { value: unknown }> {}

/**
 * Markup that is safe to print without escaping. `html`, `raw` and rich text fields return it, and
 * it can be a child in Hono's JSX. Parts of it may still be loading.
 *
 * @example
 * const badge = (label: string): Html => html`<span class="badge">${label}</span>`
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the interface is for the type checker alone
export class Html {
  /** @internal What comes before `text`, when something had to be waited for. */
  pending: (string | Pending)[] | undefined
  /** @internal */
  text: string
  /** @internal What Hono prints in its place, since that cannot wait for a part of its text. */
  declare standIn?: string

  /** @internal */
  constructor(text: string) {
    this.text = text
  }

  /**
   * The mark by which Hono's `html` and JSX know not to escape this again. @hidden Only Hono reads
   * it.
   */
  get isEscaped(): true {
    if (this.pending) this.standIn ??= `<!--fx-${crypto.randomUUID()}-->`
    return true
  }

  /** @internal Hono carries these along with its text, by which a stand-in finds its markup again. */
  get callbacks(): Lent[] | undefined {
    return (
      this.pending && [
        Object.assign(() => void (lent ?? throwPending()).push(this), { markup: this }),
      ]
    )
  }

  /**
   * Returns the markup as a string. It throws if a part is still loading, such as a promise. Print
   * such markup inside `html` instead.
   *
   * @example
   * String(html`<b>${'Oil & rags'}</b>`) // '<b>Oil &amp; rags</b>'
   */
  toString(): string {
    return this.pending ? (this.standIn ?? throwPending()) : this.text
  }
}

type Lent = (() => undefined) & { markup?: Html }

/** Set only while `fromHono` runs, which never waits. */
let lent: Html[] | undefined

function throwPending(): never {
  throw new TypeError('This markup is still loading: print it with html`…`')
}

/** Text from Hono, with the markup that was still loading back in place of its stand-ins. */
function restored(text: string & { callbacks?: Lent[] }, known: readonly Html[]): Html {
  const all = [...known, ...(text.callbacks ?? []).flatMap(({ markup }) => markup ?? [])]
  if (all.length === 0) return raw(text)
  const parts = String(text).split(/(<!--fx-[\da-f-]{36}-->)/)
  return toHtml(parts.map((part) => all.find(({ standIn }) => standIn === part) ?? raw(part)))
}

function fromHono(value: object): Html | Promise<Html> {
  const [outer, known] = [lent, []]
  lent = known
  try {
    // Its JSX gives a promise when a component is async.
    const text = (value instanceof String ? value : value.toString()) as string | Promise<string>
    return text instanceof Promise
      ? text.then((whole) => restored(whole, known))
      : restored(text, known)
  } finally {
    lent = outer
  }
}

function defer(target: Html, part: string | Pending): void {
  target.pending ??= []
  target.pending.push(target.text, part)
  target.text = ''
  // The stream reports a rejection when it gets there, which may be much later or never.
  if (part instanceof Promise) part.catch(() => {})
}

function append(target: Html, value: unknown): void {
  if (typeof value === 'string') {
    target.text += escapeText(value)
  } else if (value instanceof Html) {
    if (value.pending) for (const part of value.pending) defer(target, part)
    target.text += value.text
  } else if (typeof value === 'object' && value !== null) {
    appendObject(target, value)
  } else if (typeof value === 'function') {
    console.warn(
      `The function ${value.name} is printed without being called, and so prints nothing`,
    )
  } else if (value != null && typeof value !== 'boolean') {
    target.text += escapeText(String(value))
  }
}

function appendObject(target: Html, value: object): void {
  if (Array.isArray(value) || value instanceof Iterator) {
    for (const each of value as Iterable<unknown>) append(target, each)
  } else if (value instanceof Promise || Symbol.asyncIterator in value) {
    defer(target, value as Pending)
  } else if ('isEscaped' in value && value.isEscaped) {
    append(target, fromHono(value))
  } else {
    target.text += escapeText(String(value))
  }
}

export function toHtml(value: unknown): Html {
  if (value instanceof Html) return value
  const result = new Html('')
  append(result, value)
  return result
}

/**
 * A template tag that builds markup and escapes the values in it. It does not escape the results of
 * `html` and `raw`, rich text fields, or Hono's `html` and JSX. Always put quotes around attribute
 * values.
 *
 * Arrays are joined. Null, undefined and booleans print nothing. Promises and async iterables are
 * streamed in place.
 *
 * @example
 * html`<ul>${posts.map(({ url, title }) => html`<li><a href="${url}">${title}</a></li>`)}</ul>`
 */
export function html(strings: TemplateStringsArray, ...values: unknown[]): Html {
  const result = new Html(strings[0] as string)
  for (let index = 0; index < values.length; index++) {
    append(result, values[index])
    const next = strings[index + 1]
    if (next) result.text += next
  }
  return result
}

/**
 * Marks a string as markup, so that it is printed unescaped. Never pass it a user's text: use
 * `sanitized` for that.
 *
 * @example
 * html`<p>One${raw('<br>')}Two</p>`
 */
export const raw = (markup: string): Html => new Html(String(markup))

/** The text of a value, piece by piece, waiting where it must. Pieces may be empty. */
export async function* pieces(value: unknown): AsyncGenerator<string, void> {
  const { pending = [], text } = toHtml(value)
  for (const part of pending) {
    if (typeof part === 'string') yield part
    else if (Symbol.asyncIterator in part) for await (const each of part) yield* pieces(each)
    else yield* pieces(await part)
  }
  yield text
}

export const wholeText = async (value: unknown): Promise<string> =>
  (await Array.fromAsync(pieces(value))).join('')
