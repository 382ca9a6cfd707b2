import type { Context, Html } from 'flexedge'
import { defineTemplate, headFields, html, selector } from 'flexedge'
import { picture } from 'flexedge/blocks'
import { layout, regions } from '../layout.ts'
import { empty, LOCALE, link, pager, time } from '../parts.ts'
import { type Post, post, summary } from '../schema.ts'

const PER_PAGE = 24

const dateOf = (page: Post | null): string => page?.fields.date ?? ''

/** From the newest post's year to the oldest's, which takes two posts however many there are. */
async function findYears(ctx: Context): Promise<string[]> {
  const ends = await Promise.all([
    ctx.find(post, 'sort=-date, limit=1'),
    ctx.find(post, 'date>=1900-01-01, sort=date, limit=1'),
  ])
  const [last = 0, first = 0] = ends.map((found) => Number(dateOf(found.first()).slice(0, 4)))
  const length = first && Math.min(last - first + 1, 100)
  return Array.from({ length }, (_, index) => String(last - index))
}

function line(ctx: Context, page: Post): Html {
  const { cover, author, date } = page.fields
  return html`<li><div>${link(page)} <span>${author?.title}</span></div>${time(ctx, date, { day: 'numeric', month: 'short' })}${cover && picture(cover, '96px', 3 / 2)}</li>`
}

/** Shows the newest year, and takes `/2026/` and `/2026/11/`. */
export const archive = defineTemplate({
  name: 'archive',
  title: 'Archive',
  fields: { summary, ...headFields },
  regions,
  children: { templates: [] },
  segments: [/^\d{4}(\/(0[1-9]|1[0-2]))?$/],
  paginated: true,

  async load(_page, ctx) {
    const years = await findYears(ctx)
    const year = ctx.segments.at(1) || years[0]
    const month = ctx.segments.at(2)
    if (!year) return ctx.pageNumber > 1 ? ctx.notFound() : null
    if (!years.includes(year)) ctx.notFound()
    const start = `${year}-${month || '01'}-01`
    // Day 0 of the next month is the last of this one.
    const end = new Date(Date.UTC(Number(year), Number(month || 12), 0)).toISOString().slice(0, 10)
    // Unlike `ctx.paginate`, this counts nothing. One post too many tells that a next page exists.
    const found = await ctx.find(
      post,
      selector`sort=-date, date>=${start}, date<=${end}, start=${(ctx.pageNumber - 1) * PER_PAGE}, limit=${PER_PAGE + 1}`,
    )
    if (found.length === 0 && ctx.pageNumber > 1) ctx.notFound()
    return {
      pages: [...found].slice(0, PER_PAGE),
      pageCount: ctx.pageNumber + (found.length > PER_PAGE ? 1 : 0),
      years,
      year,
      period: month
        ? ctx.formatDate(start, LOCALE, { month: 'long', year: 'numeric' })
        : ctx.segments.at(1),
    }
  },

  render({ title, url, fields }, ctx, found) {
    if (!found) return layout(ctx, empty(), { description: fields.summary, isWide: true })
    const { pages, pageCount, years, year, period } = found
    const months = Map.groupBy(pages, (page) => dateOf(page).slice(5, 7))
    const main = html`<div class="listing">
<nav class="years" aria-label="Years">${years.map((each) => html`<a href="${url}${each}/"${each === year && html` aria-current="true"`}>${each}</a>`)}</nav>
${Array.from(
  months,
  ([month, posts]) => html`<section class="month">
<h2><a href="${url}${year}/${month}/">${ctx.formatDate(`${year}-${month}-01`, LOCALE, { month: 'long' })}</a></h2>
<ol class="contents">${posts.map((page) => line(ctx, page))}</ol>
</section>`,
)}${pages.length === 0 && empty('Nothing was published then.')}${pager(ctx, pageCount)}</div>`
    return layout(ctx, main, {
      title: period ? `${title}: ${period}` : title,
      description: fields.summary,
      noindex: pages.length === 0,
      isWide: true,
    })
  },
})
