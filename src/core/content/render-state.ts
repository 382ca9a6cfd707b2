import type { BoundBlockType } from '../schema/bind-block-type.ts'
import { tags } from '../schema/cache-tags.ts'
import type { Language } from '../schema/languages.ts'
import type { LoadedRecord } from '../schema/record.ts'
import type { Site, SiteTemplate } from '../schema/site.ts'
import type { ActionContext, Posted } from '../schema/template.ts'
import type { Visitor } from '../schema/visitor.ts'
import { bind } from '../selector/bind.ts'
import { outdatedPath } from '../selector/paths.ts'
import type { Condition, Query } from '../selector/query.ts'
import type { Selector } from '../selector/selector.ts'
import { pathOf } from '../url/path.ts'
import type { Resolution } from '../url/resolve.ts'
import { messageOf } from '../utils/errors.ts'
import type { BlockList } from './block-list.ts'
import type { CacheDependencies } from './cache-dependencies.ts'
import { Context, EarlyAnswer } from './context.ts'
import { find } from './finder.ts'
import type { PageGraph, Scope } from './graph.ts'
import type { Page } from './page.ts'
import { PageList } from './page-list.ts'
import { NotLoaded, type Projection } from './projection.ts'
import type { PageSource } from './source.ts'
import type { Walk } from './walk.ts'

export interface Post {
  /** Whether a module may take it, where the template has no action. It reads the body, and no page. */
  isForModules(): Promise<boolean>
  read(): Promise<Pick<Posted, 'form' | 'request' | 'c'>>
  /** The result of the first module that takes it. */
  offer(ctx: ActionContext): Promise<unknown>
}

/** What every render within one request shares. */
export interface RequestContext {
  readonly graph: PageGraph
  readonly source: PageSource
  readonly dependencies: CacheDependencies
  /** Scheme and host of absolute URLs. */
  readonly origin: string
  readonly search: string
  readonly env: object
  /** Signs image variants. Undefined where none can be made. */
  readonly variantKey: string | undefined
  /** What each template has read of other pages so far in this isolate. Without it, nothing is left out. */
  readonly projection?: Map<SiteTemplate, Projection | undefined>
  identify(): Promise<Visitor>
  /** Hears of mistakes in the site's code. By default the log does. */
  warn?(message: string): void
  /** Hears of what is likely a mistake, and may be meant. Absent on a live site. */
  advise?(message: string): void
  /** Hears how many page numbers a list has. */
  onPaginate?(pageCount: number): void
  /** For an error page: that of the URL. */
  readonly language?: Language
  /** Present where the request is a POST. */
  readonly post?: Post
  /** Present where unpublished content is shown to someone who may see it. */
  readonly preview?: { id: number; marks: ReadonlyMap<object, string> }
}

/** The state of rendering one page. Templates and block types reach it through `Context`. */
export class RenderState implements Scope {
  readonly request: RequestContext
  readonly site: Site
  readonly template: SiteTemplate
  readonly resolution: Resolution
  /** That of the URL, and so also where the 404 page is another language's. */
  readonly language: Language
  /** Of the pages that its regions may come from. */
  readonly regionKeys: readonly string[]
  readonly context: Context = new Context(this)
  contentType = 'text/html; charset=utf-8'
  /** Known only on a personalised or restricted page, or one with a protected block. */
  visitor: Visitor | undefined
  /** Those of the page, of its regions, and of the pages that were loaded since. */
  readonly blockLists = new Set<BlockList>()
  /** The blocks field whose block is being rendered just now. */
  walk: Walk | undefined
  /** Whether each `load` has ended. */
  isRendering = false
  /** Of the action. */
  result: unknown
  #page: Page | undefined

  constructor(request: RequestContext, template: SiteTemplate, resolution: Resolution) {
    this.request = request
    this.site = request.graph.site
    this.template = template
    this.resolution = resolution
    this.language = request.language ?? this.site.languages.at(resolution.key)
    this.regionKeys = template.regionKeys.get(this.language) ?? []
  }

  get state(): this {
    return this
  }

  get notableTypes(): BoundBlockType[] {
    return [...this.blockLists].flatMap((list) => list.notableTypes)
  }

  get page(): Page {
    this.#page ??= this.pageAt(this.resolution.key) as Page
    return this.#page
  }

  reference(id: number, allowUnpublished = false): Page | undefined {
    // Also for a page that cannot be shown now, since it may be published later.
    this.depend(tags.page(id))
    const page = this.request.graph.page(id, this)
    if (!page || this.conceals(page.record)) return undefined
    return page.status !== 'unpublished' || (allowUnpublished && this.request.preview)
      ? page
      : undefined
  }

  /** The key of the page that conceals the one being served, if any does. */
  get admittedTo(): string | undefined {
    return this.request.graph.record(this.resolution.key)?.concealedAt
  }

  /** A concealed branch exists only for its own pages, whose visitors have been let into it. */
  conceals({ key, concealedAt }: LoadedRecord): boolean {
    return (
      concealedAt !== undefined &&
      !this.resolution.key.startsWith(concealedAt) &&
      !this.regionKeys.includes(key)
    )
  }

  pageAt(key: string): Page | undefined {
    const record = this.request.graph.record(key)
    if (!record) this.depend(tags.at(key))
    return record && this.reference(record.id)
  }

  /** Checks a selector against the site. */
  bind(selector: string | Selector, anyStatus?: boolean): Query {
    const query = bind(this.site, selector, anyStatus)
    for (const warning of query.warnings ?? []) this.advise(warning)
    return query
  }

  advise(message: string): void {
    this.request.advise?.(`On ${pathOf(this.resolution.key)}: ${message}`)
  }

  /** The public pages that match a selector and some further conditions. */
  find(selector: string | Selector, ...conditions: Condition[]): Promise<PageList> {
    return find(this, selector, conditions)
  }

  /** Loads pages' blocks fields, and runs the `load` of their blocks. */
  async loadBlocks(pages: readonly Page[]): Promise<void> {
    const { graph, source, dependencies } = this.request
    const lacking = pages.map(({ record }) => record).filter(({ blocks }) => !blocks)
    for (const { record } of pages) this.depend(tags.at(record.key))
    if (lacking.length > 0)
      graph.add(
        await source.load(
          [],
          lacking.map(({ key }) => key),
          graph.projection,
        ),
      )
    for (const record of lacking.filter(({ blocks }) => !blocks)) {
      // It has moved or gone since it was found, or KV lacks it.
      dependencies.keepAtMost(0)
      Object.assign(record, { blocks: {}, linked: true })
    }
    // Only the first to ask waits for a field's blocks, or two pages that include each other would wait for ever.
    const fresh = new Set(pages.flatMap(({ blocks }) => blocks)).difference(this.blockLists)
    for (const list of fresh) this.blockLists.add(list)
    await Promise.all([...fresh].flatMap((list) => list.load()))
  }

  listOf(pages: readonly (Page | undefined)[]): PageList {
    return new PageList(pages, this)
  }

  /** Notes that the response is out of date once this tag is purged. */
  depend(tag: string): void {
    this.request.dependencies.tags.add(tag)
  }

  /** For a selector that names a page by a path which that has left. A new page there would take its place. */
  noteMove(former: string, key: string): void {
    this.depend(tags.at(former))
    this.request.warn?.(`A selector on ${pathOf(this.resolution.key)} ${outdatedPath(former, key)}`)
  }

  /** Whether an error ends the whole render, and not just one block. */
  endsRender(error: unknown): boolean {
    return error instanceof EarlyAnswer || error instanceof NotLoaded
  }

  /** Logs a block that cannot be shown, and lets the page go on without it. */
  survive(block: { id: string; type: string }, error: unknown): void {
    this.request.dependencies.keepAtMost(0)
    const what = `Block ${block.id} (${block.type}) on ${pathOf(this.resolution.key)} prints nothing:`
    if (this.request.warn) this.request.warn(`${what} ${messageOf(error)}`)
    else console.error(what, error)
  }

  warn(message: string): void {
    const { warn = console.warn } = this.request
    warn(`The template "${this.template.name}", on ${pathOf(this.resolution.key)}: ${message}`)
  }
}
