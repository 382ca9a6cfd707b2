interface Wrapper {
  open: string | (() => string)
  close: string
}

/** A block whose descendants may still follow. */
interface Frame {
  readonly storedDepth: number
  /** How many wrappers belong to the frames around it. */
  readonly outerWrappers: number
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
    const { closeTag, group } = this.current
    if (closeTag) {
      this.#openAll()
      this.#opened = this.#wrappers.push({ open: '', close: closeTag })
    }
    if (group) this.#wrappers.push(group)
  }

  /** Forgets what a failed block asked for. */
  abandon(): void {
    this.current = frame(this.current.storedDepth, this.current.outerWrappers)
  }

  closeAll(): void {
    this.#closeTo(0)
  }

  /** The text since the last call. */
  take(): string {
    const text = this.#text
    this.#text = ''
    return text
  }

  #openAll(): void {
    while (this.#opened < this.#wrappers.length) {
      const { open } = this.#wrappers[this.#opened++] as Wrapper
      this.#text += typeof open === 'string' ? open : open()
    }
  }

  #closeTo(count: number): void {
    while (this.#opened > count) this.#text += (this.#wrappers[--this.#opened] as Wrapper).close
    while (this.#wrappers.length > count) this.#wrappers.pop()
  }
}

function frame(storedDepth: number, outerWrappers: number): Frame {
  return { storedDepth, outerWrappers, closeTag: '', embed: undefined, group: undefined }
}
