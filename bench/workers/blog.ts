import { createWorker, defineTemplate, excerpt, html } from 'flexedge'
import { layout, regions } from '../../site/layout.ts'
import { definition } from './definition.ts'

const POSTS = 'parent=/blog/, date<=today, sort=-date, limit=20'

/** Under `/counted/` it paginates. */
const latest = defineTemplate({
  name: 'latest',
  regions,
  query: ['n'],
  segments: ['counted'],
  paginated: true,
  async load(_page, ctx) {
    const counted = ctx.segments.length > 0 ? await ctx.paginate(POSTS) : undefined
    const posts = counted?.pages ?? (await ctx.find(POSTS))
    return { posts: await posts.load(), total: counted?.total }
  },
  render: (_page, ctx, { posts, total }) =>
    layout(
      ctx,
      String(total ?? ''),
      posts.each(
        (post) => html`<a href="${post.url}">${post.title}</a><p>${excerpt(post).text}</p>`,
      ),
    ),
})

// The example's own search page links to its next one with the query, and so differs in each miss.
const found = defineTemplate({
  name: 'found',
  regions,
  query: ['q', 'n'],
  load: (_page, ctx) => ctx.search(ctx.query.get('q') ?? '', { maxTotal: 1000 }),
  render: (_page, ctx, { hits, total }) =>
    layout(
      ctx,
      String(total),
      hits.map(({ url, title, excerpt }) => html`<a href="${url}">${title}</a><p>${excerpt}</p>`),
    ),
})

export default createWorker({ ...definition, templates: [...definition.templates, latest, found] })
