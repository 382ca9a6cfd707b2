import type { Context, Html, Page, PageList } from 'flexedge'
import { defineTemplate, headFields, html, selector } from 'flexedge'
import { summary } from '../fields.ts'
import { layout, regions } from '../layout.ts'
import { AUTHOR, contents, empty, link, newest, pager, portrait } from '../parts.ts'

interface Directory {
  members: { page: Page; posts: PageList }[]
  pageCount: number
}

/** A page's children, each with the newest posts that have it in `field`. */
async function findMembers(
  { path }: Page,
  ctx: Context,
  field: 'tags' | 'author',
): Promise<Directory> {
  const { pages, pageCount } = await ctx.paginate(selector`parent=${path}, limit=12`)
  // Queries that start together share one round trip.
  const members = pages.map(async (page) => {
    const filter = field === 'tags' ? selector`tags=${page.id}` : selector`author=${page.id}`
    return { page, posts: await ctx.find(selector`${newest}, ${filter}, limit=3`) }
  })
  return { members: await Promise.all(members), pageCount }
}

function directory(ctx: Context, { members, pageCount }: Directory): Html {
  if (members.length === 0) return empty()
  return html`<div class="listing">${members.map(
    ({ page, posts }) => html`<section class="division">
<div>${page.is(AUTHOR) && portrait(page.fields.portrait)}<h2>${link(page)}</h2>${page.is({ name: page.template, fields: { summary } }) && html`<p>${page.fields.summary}</p>`}</div>
${contents(ctx, [...posts], { month: 'short', year: 'numeric' })}
</section>`,
  )}${pager(ctx, pageCount, ['Previous', 'Next'])}</div>`
}

export const tags = defineTemplate({
  name: 'tags',
  title: 'List of tags',
  fields: { summary, ...headFields },
  regions,
  children: { templates: ['tag'], sort: 'title' },
  paginated: true,
  load: (page, ctx) => findMembers(page, ctx, 'tags'),
  render: ({ fields }, ctx, found) =>
    layout(ctx, directory(ctx, found), { description: fields.summary, isWide: true }),
})

export const authors = defineTemplate({
  name: 'authors',
  title: 'List of authors',
  fields: { summary, ...headFields },
  regions,
  children: { templates: ['author'] },
  paginated: true,
  load: (page, ctx) => findMembers(page, ctx, 'author'),
  render: ({ fields }, ctx, found) =>
    layout(ctx, directory(ctx, found), { description: fields.summary, isWide: true }),
})
