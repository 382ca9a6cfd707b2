import { tags } from '../schema/cache-tags.ts'
import type { Plugin } from '../schema/plugin.ts'
import type { Site, SiteTemplate } from '../schema/site.ts'
import type { Visitor } from '../schema/visitor.ts'
import type { Condition } from '../selector/query.ts'
import type { Selector } from '../selector/selector.ts'
import { pathOf } from '../url/path.ts'
import type { Resolution } from '../url/resolve.ts'
import type { CacheDependencies } from './cache-dependencies.ts'
import { Context, EarlyAnswer } from './context.ts'
import { find, publicQuery } from './finder.ts'
import type { PageGraph, Scope } from './graph.ts'
import { type Needs, NotLoaded } from './needs.ts'
import type { Page } from './page.ts'
import { PageList } from './page-list.ts'
import type { PageSource } from './source.ts'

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
  readonly needs?: Map<SiteTemplate, Needs | undefined>
  identify(): Promise<Visitor>
  /** Present where unpublished content is shown to someone who may see it. */
  readonly preview?: { id: number; marks: ReadonlyMap<object, string> }
}

/** The state of rendering one page. Templates and plugins reach it through `Context`. */
export class RenderState implements Scope {
  readonly request: RequestContext
  readonly site: Site
  readonly template: SiteTemplate
  readonly resolution: Resolution
  readonly context: Context = new Context(this)
  contentType = 'text/html; charset=utf-8'
  /** Known only on a private or restricted page. */
  visitor: Visitor | undefined
  /** Those of the page's and its regions' items. */
  plugins: readonly Plugin[] = []
  #page: Page | undefined

  constructor(request: RequestContext, template: SiteTemplate, resolution: Resolution) {
    this.request = request
    this.site = request.graph.site
    this.template = template
    this.resolution = resolution
  }

  get state(): this {
    return this
  }

  get page(): Page {
    this.#page ??= this.pageAt(this.resolution.key) as Page
    return this.#page
  }

  reference(id: number, allowUnpublished = false): Page | undefined {
    // Also for a page that cannot be shown now, since it may be published later.
    this.depend(tags.page(id))
    const page = this.request.graph.page(id, this)
    return page?.status !== 'unpublished' || (allowUnpublished && this.request.preview)
      ? page
      : undefined
  }

  pageAt(key: string): Page | undefined {
    const record = this.request.graph.record(key)
    if (!record) this.depend(tags.at(key))
    return record && this.reference(record.id)
  }

  /** The public pages that match a selector and some further conditions. */
  find(selector: string | Selector, ...conditions: Condition[]): Promise<PageList> {
    return find(this, publicQuery(this, selector, ...conditions))
  }

  listOf(pages: readonly (Page | undefined)[]): PageList {
    return new PageList(pages, this)
  }

  /** Notes that the response is out of date once this tag is purged. */
  depend(tag: string): void {
    this.request.dependencies.tags.add(tag)
  }

  /** Whether an error ends the whole render, and not just one item. */
  endsRender(error: unknown): boolean {
    return error instanceof EarlyAnswer || error instanceof NotLoaded
  }

  /** Logs an item that cannot be shown, and lets the page go on without it. */
  survive(item: { id: string; type: string }, error: unknown): void {
    this.request.dependencies.keepAtMost(0)
    console.error(
      `Item ${item.id} (${item.type}) on ${pathOf(this.resolution.key)} prints nothing:`,
      error,
    )
  }
}
