// The example, with a page that lists the latest posts. Under `/counted/` it paginates them.
import { createWorker, defineTemplate, html, teaser } from 'flexedge'
import { layout, regions } from '../../site/layout.ts'
import { definition } from './definition.ts'

const POSTS = 'parent=/blog/, date<=today, sort=-date, limit=20'

const latest = defineTemplate({
  name: 'latest',
  regions,
  query: ['n'],
  segments: ['counted'],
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
        (post) => html`<a href="${post.url}">${post.title}</a><p>${teaser(post).text}</p>`,
      ),
    ),
})

export default createWorker({ ...definition, templates: [...definition.templates, latest] })
