import { signal } from '@preact/signals'
import type { Content, Work } from '../../protocol/pages.ts'
import { messageOf } from '../../utils/errors.ts'
import { sameJson } from '../../utils/json.ts'
import { ApiError, api } from '../state/api.ts'
import { languages } from '../state/languages.ts'
import type { Side } from './merge.ts'
import { merge } from './merge.ts'
import { newId } from './outline.ts'
import { withSharedFrom } from './shared-values.ts'
import { putStash, type Stash } from './stash.ts'

export interface Conflict {
  theirs: Content
  /** What both began from, where that is known. */
  base: Content | undefined
  author: string | undefined
  /** The state of the server that a resolution builds on. */
  work: Work
  baseRev: number
}

/** A shared value that was left alone here must not undo a change in another language. */
export const ownSide = ({ theirs, base }: Conflict, typed: Content): Content =>
  base && languages.value.areSeveral
    ? withSharedFrom(typed, theirs, (name) => sameJson(typed.fields[name], base.fields[name]))
    : typed

export const combine = (conflict: Conflict, typed: Content, winner?: Side): Content | undefined =>
  conflict.base && merge(conflict.base, ownSide(conflict, typed), conflict.theirs, winner)

const publishedContent = ({ page: { template, title, version, fields } }: Work): Content => ({
  template,
  title,
  ...(version && { version }),
  fields,
})

/** A tab can outlast a deploy that gives the template a version, so it always says which it has. */
export const versioned = (content: Content): Content => ({
  ...content,
  version: content.version ?? 1,
})
export const latestContent = (work: Work): Content => work.draft?.content ?? publishedContent(work)
const baseRevOf = ({ page, draft }: Work): number => draft?.baseRev ?? page.rev

/** Keeps the server's draft in step with a tab's content, and never overwrites what that tab has not seen. */
export class DraftLink {
  /** What the server has. Undefined when that is not known, or must be sent anew. */
  readonly saved = signal<Content | undefined>(undefined)
  /** Of the server's draft, as last confirmed. */
  readonly version = signal<string | null>(null)
  readonly trouble = signal<string | undefined>(undefined)
  readonly conflict = signal<Conflict | undefined>(undefined)
  readonly #path: string
  readonly #id: number
  readonly #absorb: (conflict: Conflict) => boolean
  /** The confirmed version, and those sent since whose answers were lost. */
  #known: (string | null)[] = []
  #baseRev = 0

  /** `absorb` gets each conflict first, and gives whether it has settled it. */
  constructor(work: Work, stash: Stash | undefined, absorb: (conflict: Conflict) => boolean) {
    this.#absorb = absorb
    this.#id = work.page.id
    this.#path = `/drafts/${work.page.id}`
    this.adopt(work)
    if (!stash || (stash.known.includes(this.version.value) && stash.baseRev === this.#baseRev))
      return
    this.#known = stash.known
    this.#baseRev = stash.baseRev
    this.saved.value = undefined
  }

  adopt(work: Work, baseRev = baseRevOf(work)): void {
    this.version.value = work.draft?.version ?? null
    this.#known = [this.version.value]
    this.#baseRev = baseRev
    this.saved.value = baseRev === baseRevOf(work) ? latestContent(work) : undefined
    this.conflict.value = undefined
    this.trouble.value = undefined
  }

  stash(content: Content): void {
    const isSafe = content === this.saved.peek()
    putStash(this.#id, isSafe ? undefined : { content, known: this.#known, baseRev: this.#baseRev })
  }

  /** Gives whether it is worth trying again, should the content still be unsaved. */
  async send(content: Content): Promise<boolean> {
    const version = newId()
    const replaces = this.#known
    this.#known = [...replaces, version]
    this.stash(content)
    try {
      await api(
        'PUT',
        this.#path,
        { version, replaces, baseRev: this.#baseRev, content: versioned(content) },
        { signal: AbortSignal.timeout(30_000) },
      )
      this.#known = [version]
      this.version.value = version
      this.saved.value = content
      this.trouble.value = undefined
      return true
    } catch (error) {
      const status = error instanceof ApiError ? error.status : 0
      if (status !== 409) this.trouble.value = messageOf(error)
      else await this.catchUp(content).catch(() => {})
      return status < 400 || status >= 500 || [401, 409, 429].includes(status)
    }
  }

  /** Looks at what the server has. If that is nothing new, as after a move, it builds on it; else it raises a conflict. */
  async catchUp(mine: Content): Promise<void> {
    const work = await api<Work>('GET', this.#path)
    const theirs = latestContent(work)
    const base = this.saved.value
    const conflict = { theirs, base, author: work.draft?.author, work, baseRev: baseRevOf(work) }
    if (sameJson(theirs, base) || sameJson(theirs, mine)) this.adopt(work)
    else if (!this.#absorb(conflict)) this.conflict.value = conflict
  }

  /** After a refused publish: either the draft was changed, or the page underneath it. */
  async explainRefusal(mine: Content): Promise<void> {
    const work = await api<Work>('GET', this.#path)
    if (work.draft?.version !== this.version.value) return this.catchUp(mine)
    const base = await api<Content>('GET', `/revisions/${this.#id}/${work.draft.baseRev}`).catch(
      () => undefined,
    )
    this.conflict.value = {
      theirs: publishedContent(work),
      base,
      author: undefined,
      work,
      baseRev: work.page.rev,
    }
  }
}
