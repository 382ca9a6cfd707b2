import type { Html, Pagination } from 'flexedge'
import {
  type Context,
  defineTemplate,
  excerpt,
  feed,
  html,
  type Page,
  type PageList,
  selector,
} from 'flexedge'
import { picture } from 'flexedge/uikit'
import { summary } from '../fields.ts'
import { layout, regions } from '../layout.ts'
import { messages } from '../messages.ts'
import { orNothing, pager, unavailable } from '../parts.ts'
import { post } from './post.ts'
import { tag as tagTemplate } from './tag.ts'

function entry(page: Page, ctx: Context): Html {
  const { image, text } = excerpt(page)
  const date = page.is(post) ? page.fields.date : null
  return html`<article class="entry">${image && picture(image, '(min-width: 640px) 240px, 100vw', 3 / 2)}<div>
<h2><a href="${page.url}">${page.title}</a></h2><time datetime="${date}">${ctx.formatDate(date)}</time><p>${text}</p>
</div></article>`
}

function archive(posts: PageList, ctx: Context): Html[] {
  const dated = posts.find(post)
  const months = Map.groupBy(dated, ({ fields }) =>
    ctx.formatDate(fields.date, ctx.language, { year: 'numeric', month: 'long' }),
  )
  return Array.from(
    months,
    ([month, pages]) =>
      html`<h2>${month}</h2><ul>${pages.map(({ url, title }) => html`<li><a href="${url}">${title}</a></li>`)}</ul>`,
  )
}

interface Found {
  view: string
  posts: PageList
  list?: { tags: PageList; tag: Page | null; pagination: Pagination }
}

async function findPosts(page: Page, ctx: Context): Promise<Found> {
  const name = ctx.segments.at(1, 'tag=')
  const view = name ? '' : ctx.segments.at(1)
  const posts = selector`parent=${page.path}, date<=today`
  if (view && ctx.pageNumber > 1) ctx.notFound()
  if (view)
    return {
      view,
      posts: await ctx.find(selector`${posts}, limit=${view === 'archive' ? 1000 : 20}`),
    }

  const [tags, pagination] = await Promise.all([
    ctx.find(tagTemplate, selector`language=${ctx.language}, sort=title`),
    ctx.paginate(name ? selector`${posts}, tags.name=${name}` : posts),
  ])
  const tag = name ? (tags.filter((each) => each.name === name).first() ?? ctx.notFound()) : null
  return { view, posts: await pagination.pages.load(), list: { tags, tag, pagination } }
}

/** Takes `/tag/oak/`, `/archive/` and `/feed.xml`. A post is listed from its date on. */
export const blog = defineTemplate({
  name: 'blog',
  fields: { summary },
  regions,
  children: { templates: [post], sort: '-date' },
  segments: ['tag=', 'archive', 'feed.xml'],
  paginated: true,
  // A feed without its posts would look whole, so only the other views go on while D1 is down.
  load: (page, ctx) =>
    ctx.segments.at(1) === 'feed.xml'
      ? findPosts(page, ctx)
      : findPosts(page, ctx).catch(orNothing),
  render(page, ctx, found) {
    const { summary } = page.fields
    if (!found) return layout(ctx, summary, unavailable(ctx))
    const { view, posts, list } = found
    if (view === 'feed.xml') {
      const dated = posts.find(post)
      return feed(ctx, dated, {
        title: ctx.regions.settings.name,
        description: summary,
        entry: ({ fields }) => ({ date: fields.date }),
      })
    }
    if (!list)
      return layout(ctx, '', archive(posts, ctx), {
        title: ctx.translate(messages.archiveOf, { title: page.title }),
      })

    const pill = (label: string, path: string, isCurrent = false): Html =>
      html`<a class="pill" href="${page.url + encodeURI(path)}"${isCurrent && html` aria-current="true"`}>${label}</a>`
    const main = html`<nav class="pills" aria-label="${ctx.translate(messages.tags)}">${pill(ctx.translate(messages.all), '', !list.tag)}${list.tags.map((tag) => pill(tag.title, `tag/${tag.name}/`, tag === list.tag))}${pill(ctx.translate(messages.archive), 'archive/')}${pill('Feed', 'feed.xml')}</nav>
${posts.each((each) => entry(each, ctx))}${pager(ctx, list.pagination)}`
    return layout(ctx, summary, main, {
      title: list.tag ? `${page.title}: ${list.tag.title}` : undefined,
    })
  },
})
