import { defineTemplate, excerpt, html } from 'flexedge'
import { paywall } from 'flexedge/modules/members'
import { postFields } from '../fields.ts'
import { layout, regions } from '../layout.ts'

export const post = defineTemplate({
  name: 'post',
  fields: postFields,
  regions,
  parents: ['blog'],
  children: { templates: [] },
  paywall: async (_page, ctx) => layout(ctx, '', await paywall(ctx)),
  render(page, ctx) {
    const { date, tags, content } = page.fields
    const { image, text } = excerpt(page)
    const blog = page.parent?.url ?? '/'
    const main = html`<div class="pills"><time datetime="${date}">${ctx.formatDate(date)}</time>${tags.map(({ name, title }) => html`<a class="pill" href="${blog}tag/${encodeURI(name)}/">${title}</a>`)}</div>
${content.render()}`
    const jsonLd = { '@type': 'BlogPosting', headline: page.title, datePublished: date }
    return layout(ctx, '', main, { type: 'article', description: text, image, jsonLd })
  },
})
