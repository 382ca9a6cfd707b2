import { computed, type Signal, signal } from '@preact/signals'
import type { Impact } from '../../core/protocol/impact.ts'
import type { Content, PageWithDraft } from '../../core/protocol/pages.ts'
import type { Status } from '../../core/schema/page-input.ts'
import type { Issue } from '../../core/utils/errors.ts'
import { sameJson } from '../../core/utils/json.ts'
import type { Change } from '../fields/control.ts'
import { ApiError, api } from '../state/api.ts'
import { notice, notify } from '../state/notices.ts'
import { isRegion, refreshPages } from '../state/pages.ts'
import type { Conflict } from './draft-link.ts'
import { DraftLink, latestContent } from './draft-link.ts'
import { nameOfFieldPath, readFieldPath, writeFieldPath } from './field-paths.ts'
import { History } from './history.ts'
import { issuesByFieldPath, oversightsIn } from './issues.ts'
import { layout } from './layout.ts'
import { loadOnDemand } from './load.ts'
import type { Side } from './merge/versions.ts'
import { newId } from './outline.ts'
import { isSomeoneElse } from './presence.tsx'
import { takeStash } from './stash.ts'

const SAVE_AFTER_MS = 700
const RETRY_AFTER_MS = 3_000

/** Returns an earlier state the changes of others. */
type Rebase = (state: Content, winner?: Side) => Content | undefined

/** A control's value in the page that is being edited. */
export interface FieldOrigin {
  editing: Editing
  fieldPath: string
}

/** One page that is being edited. */
export class Editing {
  readonly stored: Signal<PageWithDraft>
  readonly content: Signal<Content>
  readonly link: DraftLink
  readonly history = new History<Content>()
  readonly issues = signal<ReadonlyMap<string, string>>(new Map())
  #brokenRules: ReadonlyMap<string, string> | undefined
  readonly selected = signal<{ field: string; id: string } | undefined>(undefined)
  readonly isUnsaved = computed(() => this.content.value !== this.link.saved.value)
  /** Where the draft was discarded, for as long as that is to be shown. */
  readonly discarded = signal<'here' | 'elsewhere' | undefined>(undefined)
  /** The field path that is being typed at in the preview. */
  readonly writing = signal<string | undefined>(undefined)
  /** Where the caret is in the form. `paragraph` counts within a rich text. */
  readonly caret = signal<{ fieldPath: string; paragraph: number } | undefined>(undefined)
  /** The control that is to get the focus, once the form has rendered. */
  readonly sought = signal<{ fieldPath: string; words?: string } | undefined>(undefined)
  /** Where the editor last did something, and so where the focus stays. */
  surface: 'form' | 'preview' = 'form'
  /** Whether the latest change was an undo or a redo, which the caret follows. */
  hasTravelled = false
  /** Whether the field that is being typed in began with a preset's words, which typing replaces. */
  hasSample = false
  readonly path: string
  readonly presencePath: string
  /** How often others' changes were taken in. */
  #merges = 0
  /** Where the caret was in the preview, for each state that an undo can go back to. */
  readonly #writtenAt = new WeakMap<Content, string | undefined>()
  #timer: ReturnType<typeof setTimeout> | undefined
  /** Saves, publishes and discards take turns. */
  #queue: Promise<unknown> = Promise.resolve()

  constructor(stored: PageWithDraft) {
    const found = takeStash(stored.page.id)
    const stash = sameJson(found?.content, latestContent(stored)) ? undefined : found
    this.path = `/drafts/${stored.page.id}`
    this.presencePath = `${this.path}/presence?tab=${newId()}`
    this.stored = signal(stored)
    this.link = new DraftLink(stored, stash, () => this.#catchUp())
    this.content = signal(stash?.content ?? (this.link.saved.value as Content))
    if (stash) void this.save()
  }

  /** When the draft is due to go out, if it is. */
  get scheduledAt(): string | undefined {
    const { at, problem } = this.stored.value.draft?.schedule ?? {}
    return problem ? undefined : at
  }

  /** `fieldPath` names the field, whose error then goes, and whose keystrokes are undone together. */
  change(content: Content, fieldPath?: string): void {
    this.history.record(this.content.value, fieldPath)
    this.#writtenAt.set(this.content.value, this.writing.peek())
    // A rule across fields can be met by a change to any of them.
    if (this.issues.value === this.#brokenRules) this.issues.value = new Map()
    else if (fieldPath && this.issues.value.has(fieldPath))
      this.issues.value = new Map([...this.issues.value].filter(([key]) => key !== fieldPath))
    this.#show(content)
  }

  setField(name: string, change: (stored: unknown) => unknown, fieldPath?: string): void {
    const { fields, ...others } = this.content.value
    this.change({ ...others, fields: { ...fields, [name]: change(fields[name]) } }, fieldPath)
  }

  setValueAt(fieldPath: string, change: Change): void {
    this.change(writeFieldPath(this.content.value, fieldPath, change), fieldPath)
  }

  /** A change that undoing does not take back, since it is made to the earlier states too. */
  amend(change: (content: Content) => Content): void {
    this.history.rewrite(change)
    this.#show(change(this.content.value))
  }

  /** Begins typing in the preview. */
  writeAt(fieldPath: string, hasSample = false): void {
    this.hasSample = hasSample
    const [field = '', id] = fieldPath.split('.')
    this.selected.value = id ? { field, id } : undefined
    this.writing.value = fieldPath
  }

  /** Opens the form at a field path, and there at the control with these words, if any has them. */
  seek(fieldPath: string, words?: string): void {
    const [field = '', id] = fieldPath.split('.')
    this.writing.value = undefined
    this.surface = 'form'
    if (layout.value === 'preview') layout.value = 'both'
    if (id) this.selected.value = { field, id }
    this.sought.value = { fieldPath, words }
  }

  travel(direction: 'undo' | 'redo'): void {
    const content = this.history.step(direction, this.content.value)
    if (!content) return
    this.#writtenAt.set(this.content.value, this.writing.peek())
    this.#show(content, true)
    this.discarded.value = undefined
    // The step may have been in another block, or have made this one.
    const fieldPath = this.surface === 'preview' && this.#writtenAt.get(content)
    if (fieldPath && fieldPath !== this.writing.peek() && readFieldPath(content, fieldPath).field)
      this.writeAt(fieldPath)
  }

  stash(): void {
    this.link.stash(this.content.value)
  }

  save(): Promise<void> {
    return this.#inTurn(() => this.#send())
  }

  /** Takes what was chosen in a conflict. Undo then brings back this tab's side of it. */
  resolve(content: Content, rebase: Rebase): void {
    const conflict = this.link.conflict.value
    const mine = rebase(this.content.value, 'mine')
    if (!conflict) return
    this.#takeIn(conflict, content, rebase)
    if (mine && !sameJson(mine, content)) this.history.record(mine)
  }

  /** Returns false where a conflict has to be resolved first, or the user calls it off. */
  publish(options: { status?: Status; at?: string } = {}): Promise<boolean> {
    return this.#inTurn(async () => {
      const merges = this.#merges
      await this.#send()
      if (this.isUnsaved.value && this.link.trouble.value) throw new Error(this.link.trouble.value)
      // Scheduling leaves the draft's version as it is, so nothing else would tell of it.
      await this.#catchUp()
      const content = this.content.value
      if (this.link.conflict.value || this.#merges > merges) return this.#holdBack()
      const oversights = oversightsIn(content, !isRegion(this.stored.value.page))
      if (oversights.length > 0) throw this.#refusal(oversights, content)
      const planned = this.scheduledAt
      if (planned && planned !== options.at)
        if (!(await (await loadOnDemand()).mayOverrideSchedule(planned, options.at))) return false
      if (!(await this.#mayGoOut(options.status))) return false
      try {
        const stored = await api<PageWithDraft>('POST', `${this.path}/publish`, {
          ...options,
          version: this.link.version.value,
        })
        this.#reconcile(stored, this.link.saved.value)
        // The refusal of an earlier try no longer holds.
        if (notice.value?.isError) notice.value = undefined
        const { notes = [] } = stored.page
        if (notes.length > 0) {
          // They stay beside their fields, as errors do.
          this.issues.value = issuesByFieldPath(notes, content)
          notify(`${notes.map(({ message }) => message).join('. ')}.`, true)
        }
        return true
      } catch (error) {
        if (!(error instanceof ApiError)) throw error
        if (error.status === 409 && error.issues.length === 0) {
          await this.#catchUp()
          await this.link.checkPage(this.stored.value)
        }
        if (this.link.conflict.value || this.#merges > merges) return this.#holdBack()
        throw error.issues.length > 0 ? this.#refusal(error.issues, content) : error
      }
    })
  }

  /** Undo brings the draft back. */
  discard(): Promise<void> {
    return this.#inTurn(async () => {
      await this.#send()
      const content = this.content.value
      const version = this.link.version.value
      if (version) await api('DELETE', `${this.path}?version=${version}`)
      this.#reconcile(await api<PageWithDraft>('GET', this.path), content)
      this.history.record(content)
      this.discarded.value = 'here'
    })
  }

  /** For when the server has another state than this tab knows of. */
  catchUp(): Promise<void> {
    return this.#inTurn(() => this.#catchUp())
  }

  /** For changes made beside the content, such as a move, and for a schedule that has run. */
  refresh(): Promise<void> {
    return this.#inTurn(async () => {
      const stored = await api<PageWithDraft>('GET', this.path)
      if (await this.link.wasDiscarded(stored)) return this.#catchUp()
      this.stored.value = stored
      // Linking a page gives it its translations' shared values.
      const isBehind = !sameJson(latestContent(stored), this.content.value)
      if (!this.isUnsaved.value && !stored.draft && (this.link.version.value || isBehind))
        this.#reconcile(stored, this.content.value)
    })
  }

  /** Asks where publishing would open pages, or cut someone off. */
  async #mayGoOut(status: Status | undefined): Promise<boolean> {
    const changes = [{ id: this.stored.value.page.id, publish: true, status }]
    const { impact } = await api<{ impact: Impact[] }>('POST', '/impact', { changes })
    if (impact.every(({ kind }) => kind === 'closed')) return true
    const question = { title: 'Publish anyway?', action: 'Publish' }
    return (await loadOnDemand()).mayExpose(changes, question, impact)
  }

  async #send(): Promise<void> {
    clearTimeout(this.#timer)
    const hadDraft = this.link.version.value !== null
    const isDue = (): boolean => this.isUnsaved.value && !this.link.conflict.value
    let goesOn = true
    // The second round is for a save that had to catch up with the server first.
    for (
      let round = 0;
      round < 2 && isDue() && (round === 0 || !this.link.trouble.value);
      round++
    ) {
      goesOn = await this.link.send(this.content.value)
      this.#markSaved()
    }
    this.stash()
    if (!hadDraft && this.link.version.value) void refreshPages()
    if (isDue() && goesOn) this.#saveIn(RETRY_AFTER_MS)
  }

  #show(content: Content, hasTravelled = false): void {
    this.hasTravelled = hasTravelled
    this.content.value = content
    this.#saveIn(SAVE_AFTER_MS)
  }

  #saveIn(ms: number): void {
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.save(), ms)
  }

  /** Takes the server's state, but keeps whatever was typed since `sent`. */
  #reconcile(stored: PageWithDraft, sent: Content | undefined): void {
    this.link.adopt(stored)
    this.stored.value = stored
    this.issues.value = new Map()
    this.discarded.value = undefined
    if (this.content.value === sent) this.content.value = this.link.saved.value as Content
    this.stash()
    void refreshPages()
  }

  #refusal(issues: readonly Issue[], content: Content): Error {
    this.issues.value = issuesByFieldPath(issues, content)
    if (issues[0]?.source === 'validate') this.#brokenRules = this.issues.value
    const [[fieldPath = '', message] = [], ...others] = [...this.issues.value].reverse()
    this.seek(fieldPath)
    const more = others.length > 0 ? ` (and ${others.length} more)` : ''
    return new Error(`Not published. ${nameOfFieldPath(content, fieldPath)}: ${message}${more}`)
  }

  /** Nobody should publish what they have not seen. */
  #holdBack(): false {
    if (!this.link.conflict.value)
      notify(
        'Not published yet: the page was just changed elsewhere. Look at it, and publish again.',
        true,
      )
    return false
  }

  /** Takes in the changes of others, or raises a conflict where they clash. */
  async #catchUp(): Promise<void> {
    if (this.link.conflict.value) return
    const stored = await api<PageWithDraft>('GET', this.path)
    const conflict = await this.link.compare(stored, this.content.value)
    this.stored.value = stored
    if (!conflict) return this.#markSaved()

    const { combine, forUndo } = await loadOnDemand()
    const { author, isDiscarded } = conflict
    const mine = this.content.value
    const combined = combine(conflict, mine)
    if (isDiscarded) this.discarded.value = 'elsewhere'
    if (!combined) {
      this.link.conflict.value = conflict
      return
    }
    if (isDiscarded) this.history.record(mine)
    this.#takeIn(conflict, combined, (state) => forUndo(conflict, state))
    if (sameJson(combined, mine)) return
    this.#merges++
    const whose = isSomeoneElse(author) ? `${author}'s changes` : 'Changes made elsewhere'
    if (!isDiscarded) notify(`${whose} were merged in.`)
  }

  #takeIn({ stored, baseRev }: Conflict, content: Content, rebase: Rebase): void {
    this.link.adopt(stored, baseRev)
    // Or an undo would take their changes back too.
    this.history.rewrite((state) => rebase(state))
    this.#show(content)
    this.#markSaved()
  }

  /** What is unsaved is told by identity, which is quicker. */
  #markSaved(): void {
    if (sameJson(this.content.value, this.link.saved.value))
      this.link.saved.value = this.content.value
  }

  #inTurn<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(task)
    this.#queue = result.catch(() => {})
    return result
  }
}
