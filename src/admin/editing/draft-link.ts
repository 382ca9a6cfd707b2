import { signal } from '@preact/signals'
import type { Content, PageWithDraft } from '../../core/protocol/pages.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { sameJson } from '../../core/utils/json.ts'
import { ApiError, api } from '../state/api.ts'
import { newId } from './outline.ts'
import { putStash, type Stash } from './stash.ts'

export interface Conflict {
  theirs: Content
  /** What both began from, where that is known. */
  base: Content | undefined
  author: string | undefined
  /** The state of the server that a resolution builds on. */
  stored: PageWithDraft
  baseRev: number
  /** Whether the draft that this tab had was discarded. `theirs` may be a new one. */
  isDiscarded?: boolean
}

export const publishedContent = ({
  page: { template, title, version, fields },
}: PageWithDraft): Content => ({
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
export const latestContent = (stored: PageWithDraft): Content =>
  stored.draft?.content ?? publishedContent(stored)
const baseRevOf = ({ page, draft }: PageWithDraft): number => draft?.baseRev ?? page.rev

/** The editor's versions begin with an id that lasts as long as their draft. Others have none. */
const draftIdIn = (version: string | null | undefined): string =>
  /^(\w+)--/.exec(version ?? '')?.[1] ?? ''

const versionAfter = (last: string | null | undefined): string =>
  `${last ? draftIdIn(last) : newId()}--${newId()}`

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
  readonly #catchUp: () => Promise<void>
  /** The confirmed version, and those sent since whose answers were lost. */
  #known: (string | null)[] = []
  /** The content of the confirmed version. */
  #base: Content | undefined
  #baseRev = 0

  /** `catchUp` is called when the server refuses a save because it has something newer. */
  constructor(stored: PageWithDraft, stash: Stash | undefined, catchUp: () => Promise<void>) {
    this.#catchUp = catchUp
    this.#id = stored.page.id
    this.#path = `/drafts/${stored.page.id}`
    this.adopt(stored)
    if (!stash || (stash.known.includes(this.version.value) && stash.baseRev === this.#baseRev))
      return
    this.#known = stash.known
    this.#base = stash.base
    this.#baseRev = stash.baseRev
    this.saved.value = undefined
  }

  adopt(stored: PageWithDraft, baseRev = baseRevOf(stored)): void {
    this.version.value = stored.draft?.version ?? null
    this.#known = [this.version.value]
    this.#base = latestContent(stored)
    this.#baseRev = baseRev
    this.saved.value = baseRev === baseRevOf(stored) ? this.#base : undefined
    this.conflict.value = undefined
    this.trouble.value = undefined
  }

  stash(content: Content): void {
    const stash = { content, base: this.#base, known: this.#known, baseRev: this.#baseRev }
    putStash(this.#id, content === this.saved.peek() ? undefined : stash)
  }

  /** Returns whether it is worth trying again, should the content still be unsaved. */
  async send(content: Content): Promise<boolean> {
    const replaces = this.#known
    const version = versionAfter(replaces.at(-1))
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
      this.#base = content
      this.version.value = version
      this.saved.value = content
      this.trouble.value = undefined
      return true
    } catch (error) {
      const status = error instanceof ApiError ? error.status : 0
      const complain = (cause: unknown): void => {
        this.trouble.value = messageOf(cause)
      }
      if (status === 409) {
        this.trouble.value = undefined
        await this.#catchUp().catch(complain)
      } else complain(error)
      return status < 400 || status >= 500 || [401, 409, 429].includes(status)
    }
  }

  /** Returns what others have changed. If that is nothing, as after a move, it builds on the server's state. */
  async compare(stored: PageWithDraft, mine: Content): Promise<Conflict | undefined> {
    const version = stored.draft?.version ?? null
    if (this.#known.includes(version) && (version || stored.page.rev === this.#baseRev)) {
      // It is this tab's own, though its answer may have been lost.
      this.#baseRev = Math.max(this.#baseRev, baseRevOf(stored))
      if (version !== this.#known[0]) this.adopt(stored, this.#baseRev)
      return undefined
    }
    const theirs = latestContent(stored)
    const base = this.#base ?? (this.#known[0] ? undefined : await this.#revision(this.#baseRev))
    if (sameJson(theirs, base) || sameJson(theirs, mine)) return void this.adopt(stored)
    const isDiscarded = await this.wasDiscarded(stored)
    return {
      theirs,
      base,
      author: stored.draft?.author,
      stored,
      baseRev: baseRevOf(stored),
      isDiscarded,
    }
  }

  /** Whether the draft that this tab had has ended, and the page is as before. */
  async wasDiscarded({ draft, page }: PageWithDraft): Promise<boolean> {
    const id = draftIdIn(draft?.version)
    const goesOn = draft && (!id || this.#known.some((version) => draftIdIn(version) === id))
    if (!this.#known[0] || goesOn) return false
    if (page.rev === this.#baseRev) return true
    // A move makes a revision too.
    const [old, now] = await Promise.all([this.#revision(this.#baseRev), this.#revision(page.rev)])
    return old !== undefined && sameJson(old, now)
  }

  /** After a refused publish: raises a conflict if the page has changed underneath this draft. */
  async checkPage(stored: PageWithDraft): Promise<void> {
    const { draft, page } = stored
    if (draft?.version !== this.version.value || draft.baseRev === page.rev) return
    const base = await this.#revision(draft.baseRev)
    const theirs = publishedContent(stored)
    this.conflict.value = { theirs, base, author: undefined, stored, baseRev: page.rev }
  }

  /** Undefined where the history no longer has it. */
  #revision(rev: number): Promise<Content | undefined> {
    return api<Content>('GET', `/revisions/${this.#id}/${rev}`).catch((error) =>
      error.status === 404 ? undefined : Promise.reject(error),
    )
  }
}
