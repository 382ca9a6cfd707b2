import type { Plugin } from '../schema/plugin.ts'
import type { Site, SiteTemplate } from '../schema/site.ts'
import { pathOf } from '../url/path.ts'
import type { Resolution } from '../url/resolve.ts'
import { Context, EarlyAnswer } from './context.ts'
import type { PageGraph, Scope } from './graph.ts'
import { type Needs, NotLoaded } from './needs.ts'
import type { Page } from './page.ts'
import type { PageSource } from './source.ts'
import { type Trace, tags } from './tags.ts'
import type { Visitor } from './visitor.ts'

/** What every render within one request shares. */
export interface Errand {
  readonly graph: PageGraph
  readonly source: PageSource
  readonly trace: Trace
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
export class Visit implements Scope {
  readonly errand: Errand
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

  constructor(errand: Errand, template: SiteTemplate, resolution: Resolution) {
    this.errand = errand
    this.site = errand.graph.site
    this.template = template
    this.resolution = resolution
  }

  get visit(): this {
    return this
  }

  get page(): Page {
    this.#page ??= this.pageAt(this.resolution.key) as Page
    return this.#page
  }

  reference(id: number, allowUnpublished = false): Page | undefined {
    // Also for a page that cannot be shown now, since it may be published later.
    this.depend(tags.page(id))
    const page = this.errand.graph.page(id, this)
    return page?.status !== 'unpublished' || (allowUnpublished && this.errand.preview)
      ? page
      : undefined
  }

  pageAt(key: string): Page | undefined {
    const record = this.errand.graph.record(key)
    if (!record) this.depend(tags.at(key))
    return record && this.reference(record.id)
  }

  /** Notes that the response is out of date once this tag is purged. */
  depend(tag: string): void {
    this.errand.trace.tags.add(tag)
  }

  /** Whether an error ends the whole render, and not just one item. */
  endsRender(error: unknown): boolean {
    return error instanceof EarlyAnswer || error instanceof NotLoaded
  }

  /** Logs an item that cannot be shown, and lets the page go on without it. */
  survive(item: { id: string; type: string }, error: unknown): void {
    this.errand.trace.keepAtMost(0)
    console.error(
      `Item ${item.id} (${item.type}) on ${pathOf(this.resolution.key)} prints nothing:`,
      error,
    )
  }
}
