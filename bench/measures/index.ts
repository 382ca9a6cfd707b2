import { blog } from './blog.ts'
import { costs } from './costs.ts'
import { loops } from './loops.ts'
import type { Measure } from './measure.ts'
import { linked, pages } from './pages.ts'
import { sitemaps } from './sitemaps.ts'
import { coldStarts, modules } from './starts.ts'

/** `linked` and `costs` add pages to the site, and so come after the others that read it. */
export const MEASURES: Record<string, Measure> = {
  coldStarts,
  modules,
  pages,
  loops,
  sitemaps,
  linked,
  costs,
  blog,
}
