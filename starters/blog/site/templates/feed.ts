import { defineTemplate, feed, selector } from 'flexedge'
import { regions } from '../layout.ts'
import { newest, POST } from '../parts.ts'

export const rss = defineTemplate({
  name: 'feed',
  title: 'Feed',
  regions,
  load: (_page, ctx) => ctx.find(selector`${newest}, limit=20`),
  render(_page, ctx, found) {
    const { name, tagline } = ctx.regions.settings
    const posts = found.filter((page) => page.is(POST))
    return feed(ctx, posts, {
      title: name,
      description: tagline,
      entry: ({ fields: { date, summary } }) => ({ date, summary }),
    })
  },
})
