import type { Site, SiteTemplate } from '../schema/site.ts'
import { pathOf } from '../url/path.ts'
import type { Resolution } from '../url/resolve.ts'
import { Context, EarlyAnswer } from './context.ts'
import type { PageGraph, Scope } from './graph.ts'
import type { Page } from './page.ts'
import type { PageSource } from './source.ts'

/** What every render within one request shares. */
export interface Errand {
  readonly graph: PageGraph
  readonly source: PageSource
  /** Scheme and host of absolute URLs. */
  readonly origin: string
  readonly search: string
  readonly env: object
}

/** The state of rendering one page. Templates and plugins reach it through `Context`. */
export class Visit implements Scope {
  readonly errand: Errand
  readonly site: Site
  readonly template: SiteTemplate
  readonly resolution: Resolution
  readonly context: Context = new Context(this)
  contentType = 'text/html; charset=utf-8'
  /** Whether a part failed and was left out. */
  degraded = false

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
    return this.pageAt(this.resolution.key) as Page
  }

  reference(id: number): Page | undefined {
    return this.errand.graph.page(id, this)
  }

  pageAt(key: string): Page | undefined {
    const record = this.errand.graph.record(key)
    return record && this.reference(record.id)
  }

  isAnswer(error: unknown): boolean {
    return error instanceof EarlyAnswer
  }

  /** Logs an item that cannot be shown, and lets the page go on without it. */
  survive(item: { id: string; type: string }, error: unknown): void {
    this.degraded = true
    console.error(
      `Item ${item.id} (${item.type}) on ${pathOf(this.resolution.key)} prints nothing:`,
      error,
    )
  }
}
