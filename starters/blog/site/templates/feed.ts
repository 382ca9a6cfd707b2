import { defineTemplate, feed } from 'flexedge'
import { regions } from '../layout.ts'
import { post } from '../schema.ts'

export const rss = defineTemplate({
  name: 'feed',
  title: 'Feed',
  regions,
  load: (_page, ctx) => ctx.find(post, 'sort=-date, limit=20'),
  render(_page, ctx, posts) {
    const { name, tagline } = ctx.regions.settings
    return feed(ctx, posts, {
      title: name,
      description: tagline,
      entry: ({ fields: { date, summary } }) => ({ date, summary }),
    })
  },
})
