import { defineTemplate, excerpt, feed, headFields, html, selector } from 'flexedge'
import { content } from './content.ts'
import { layout, regions } from './layout.ts'

export const post = defineTemplate({
  name: 'post',
  fields: { content, ...headFields },
  regions,
  parents: ['blog'],
  render: (page, ctx) =>
    layout(ctx, html`<p>${ctx.formatDate(page.published)}</p>${page.fields.content.render()}`),
})

export const blog = defineTemplate({
  name: 'blog',
  regions,
  children: { templates: [post], sort: '-published' },
  segments: ['feed.xml'],
  paginated: true,
  async load(page, ctx) {
    const { pages, pageCount } = await ctx.paginate(post, selector`parent=${page.path}`)
    return { posts: await pages.load(), hasMore: ctx.pageNumber < pageCount }
  },
  render(page, ctx, { posts, hasMore }) {
    if (ctx.segments.length > 0) return feed(ctx, posts)
    return layout(ctx, [
      posts.each(
        (each) =>
          html`<h2><a href="${each.url}">${each.title}</a></h2><p>${excerpt(each).text}</p>`,
      ),
      hasMore && html`<p><a href="${ctx.pageUrl(ctx.pageNumber + 1)}">Older posts</a></p>`,
      html`<p><a href="${page.url}feed.xml">Feed</a></p>`,
    ])
  },
})
