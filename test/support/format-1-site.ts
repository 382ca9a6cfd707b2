// The code that the databases in test/fixtures/format-1/ were written by.
import { createWorker, defineTemplate, field, html } from 'flexedge'
import { card, contentRenderer, heading, text } from 'flexedge/plugins'

const page = defineTemplate({
  name: 'page',
  fields: {
    price: field.number(),
    related: field.pages(),
    content: field.flex({ renderer: contentRenderer, items: [card, heading, text] }),
  },
  query: ['q'],
  load: (_page, ctx) => ctx.search(ctx.query.get('q') ?? ''),
  render: ({ title, fields }, _ctx, { hits }) =>
    html`${title}|${fields.related.implode(',')}|${hits.map(({ url }) => url)}|${fields.content.render()}`,
})

export default createWorker({ templates: [page], roles: ['member'] })
