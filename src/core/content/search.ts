import type { Html } from '../html/html.ts'
import { tags } from '../schema/cache-tags.ts'
import { excerpt, highlight } from '../search/excerpt.ts'
import { parseSearch } from '../search/query.ts'
import { stemmerFor } from '../search/stems.ts'
import { urlOf } from '../url/path.ts'
import { type Pagination, PER_PAGE, paginate } from './finder.ts'
import type { RenderState } from './render-state.ts'

export interface SearchHit {
  url: string
  /** Escaped, with `<mark>` around what was found, as is the excerpt. */
  title: Html
  excerpt: Html
}

export async function search(
  state: RenderState,
  typed: string,
  limit = PER_PAGE,
): Promise<Pagination & { hits: SearchHit[] }> {
  const stem = stemmerFor(state.site, state.language)
  const phrases = parseSearch(typed, state.language.code, stem)
  if (phrases.length === 0) return { hits: [], ...paginate(state, 0, limit) }
  state.depend(tags.any)
  const rows = await state.request.source.search(
    { text: typed, phrases, language: state.language.code, admittedTo: state.admittedTo },
    (state.resolution.pageNumber - 1) * limit,
    limit,
  )
  const hits = rows.map(({ key, title, body }) => ({
    url: urlOf(key),
    title: highlight(title, phrases, stem),
    excerpt: excerpt(body, phrases, stem),
  }))
  return { hits, ...paginate(state, rows[0]?.total ?? 0, limit) }
}
