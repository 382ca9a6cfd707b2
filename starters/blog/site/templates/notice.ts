import { defineTemplate, html } from 'flexedge'
import { picture } from 'flexedge/blocks'
import { content } from '../content.ts'
import { layout, regions } from '../layout.ts'
import { searchForm } from '../parts.ts'
import { cover, summary } from '../schema.ts'

/** For the 404 and 403 pages. It has no queries, since crawlers ask for many missing pages. */
export const notice = defineTemplate({
  name: 'notice',
  title: 'Error page',
  fields: { summary, cover, content },
  regions,
  render({ fields }, ctx) {
    const { search } = ctx.regions.settings
    const main = html`<div class="notice">${search?.hasUrl && searchForm(search.url)}${fields.content.render()}</div>
${fields.cover && html`<figure class="fx-wide">${picture(fields.cover, '100vw', 5 / 2, { priority: true })}</figure>`}`
    return layout(ctx, main, { description: fields.summary, noindex: true })
  },
})
