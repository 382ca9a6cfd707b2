/** Anything that `html` can print. Null, undefined and booleans print nothing. */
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

/** Markup that is safe to print as it is. Parts of it may still be on their way. */
export class Html {
  /** @internal What comes before `text`, when something had to be waited for. */
  pending: (string | Pending)[] | undefined
  /** @internal */
  text: string

  /** @internal */
  constructor(text: string) {
    this.text = text
  }

  /** The mark by which Hono's `html` and JSX know not to escape this again. */
  get isEscaped(): true {
    return true
  }

  toString(): string {
    if (this.pending) throw new TypeError('This markup is still loading: print it with html`…`')
    return this.text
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
    // Hono's JSX gives a promise when a component is async.
    const text = value.toString() as string | Promise<string>
    append(target, text instanceof Promise ? text.then(raw) : raw(text))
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
 * Builds markup. Values are escaped, unless they come from `html`, `raw`, or Hono's html or JSX.
 * Arrays are joined; promises and async iterables are streamed in place.
 *
 * @example
 * html`<ul>${names.map((name) => html`<li title="${name}">${name}</li>`)}</ul>`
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
 * Marks text as markup, so that it is printed unescaped. Never give it a user's text.
 *
 * @example
 * raw('<hr>')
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
