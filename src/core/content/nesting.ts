import { type Html, html, raw } from '../html/html.ts'

/** Where a block has printed `ctx.children`. No user's text can hold it, since that is escaped or sanitised. */
export const CHILDREN = '<!--fx-children-->'

interface Wrapper {
  open: string | (() => string)
  /** As markup where it is still on its way. */
  close: string | Html
}

/** A block whose descendants may still follow. */
interface Frame {
  readonly storedDepth: number
  /** How many wrappers belong to the frames around it. */
  readonly outerWrappers: number
  /** Whether its output may hold `CHILDREN`. */
  placesChildren: boolean
  /** What its output has after that. */
  tail: string | Html
  closeTag: string
  embed: Wrapper | undefined
  group: Wrapper | undefined
}

/**
 * Turns a sequence of depths into balanced markup. Wrappers open only when something inside them
 * prints, so there is never an empty `<li>` or `<ul>`.
 */
export class Nesting {
  current: Frame = frame(-1, 0)
  readonly #outer: Frame[] = []
  readonly #wrappers: Wrapper[] = []
  #opened = 0
  /** What precedes `#text`, once a tail that has to be waited for is due. */
  #waiting: Html | undefined
  #text = ''

  get depth(): number {
    return this.#outer.length - 1
  }

  /** Starts a block, after closing all at its depth or deeper. */
  enter(storedDepth: number): void {
    while (this.current.storedDepth >= storedDepth) {
      this.#closeTo(this.current.outerWrappers)
      this.current = this.#outer.pop() as Frame
    }
    const parent = this.current
    this.#outer.push(parent)
    this.current = frame(storedDepth, this.#wrappers.length)
    if (parent.embed) this.#wrappers.push(parent.embed)
  }

  print(text: string): void {
    if (!text) return
    this.#openAll()
    this.#text += text
  }

  /** Ends the block's own output: what it asked for now applies to its children. */
  settle(): void {
    const { tail, closeTag, group } = this.current
    if (closeTag) this.#closeLater(closeTag)
    if (tail) this.#closeLater(tail)
    if (group) this.#wrappers.push(group)
  }

  /** Forgets what a failed block asked for. */
  abandon(): void {
    this.current = frame(this.current.storedDepth, this.current.outerWrappers)
  }

  closeAll(): void {
    this.#closeTo(0)
  }

  /** The markup since the last call. */
  take(): Html {
    const markup = this.#waiting ? html`${this.#waiting}${raw(this.#text)}` : raw(this.#text)
    this.#waiting = undefined
    this.#text = ''
    return markup
  }

  #closeLater(close: Wrapper['close']): void {
    this.#openAll()
    this.#opened = this.#wrappers.push({ open: '', close })
  }

  #openAll(): void {
    while (this.#opened < this.#wrappers.length) {
      const { open } = this.#wrappers[this.#opened++] as Wrapper
      this.#text += typeof open === 'string' ? open : open()
    }
  }

  #closeTo(count: number): void {
    while (this.#opened > count) {
      const { close } = this.#wrappers[--this.#opened] as Wrapper
      if (typeof close === 'string') this.#text += close
      else this.#waiting = html`${this.take()}${close}`
    }
    while (this.#wrappers.length > count) this.#wrappers.pop()
  }
}

function frame(storedDepth: number, outerWrappers: number): Frame {
  return {
    storedDepth,
    outerWrappers,
    placesChildren: false,
    tail: '',
    closeTag: '',
    embed: undefined,
    group: undefined,
  }
}
