import { defineTemplate, headFields } from 'flexedge'
import { content } from '../content.ts'
import { layout, regions } from '../layout.ts'

export const page = defineTemplate({
  name: 'page',
  title: 'Page',
  fields: { content, ...headFields },
  regions,
  render({ url, fields }, ctx) {
    const [first] = fields.content
    const hero = first?.type === 'hero' ? first.fields : null
    const hasHeading = hero?.level.key === 'h1' && hero.title !== ''
    const { name, logo } = ctx.regions.settings
    const isHome = url === ctx.homeUrl
    return layout(ctx, fields.content.render(), {
      opening: hasHeading ? null : undefined,
      title: isHome ? name : undefined,
      description: hero?.text,
      jsonLd: isHome && {
        '@type': 'Organization',
        name,
        url: ctx.canonical,
        logo: logo ? ctx.absolute(logo.url) : undefined,
      },
    })
  },
})
