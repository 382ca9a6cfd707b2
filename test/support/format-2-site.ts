// The code that test/fixtures/format-2/ was written by.
import { createWorker, defineTemplate, field, html } from 'flexedge'
import { formItems, forms } from 'flexedge/modules/forms'
import { mail } from 'flexedge/modules/mail'
import { mailchimp } from 'flexedge/modules/mailchimp'
import { accountItem, members, productFields } from 'flexedge/modules/members'
import { stripe } from 'flexedge/modules/stripe'
import { githubSync } from 'flexedge/modules/sync'
import { contentRenderer, heading, text } from 'flexedge/plugins'

const page = defineTemplate({
  name: 'page',
  version: 2,
  fields: {
    ...productFields,
    price: field.number({ shared: true, teaser: true }),
    day: field.date(),
    photo: field.image(),
    handout: field.file(),
    related: field.pages(),
    content: field.flex({
      renderer: contentRenderer,
      items: [heading, text, accountItem(), ...formItems],
    }),
  },
  query: ['q'],
  load: (_page, ctx) => (ctx.query.has('q') ? ctx.search(ctx.query.get('q')) : undefined),
  teaser: ({ title, fields }) => html`${title}|${fields.price}`,
  render: ({ title, fields, translations }, _ctx, found) =>
    html`${title}|${fields.price}|${fields.related.implode(',')}|${translations.implode(',')}|${found?.hits.map(({ url }) => url)}|${fields.content.render()}`,
})

export default createWorker({
  templates: [page],
  roles: ['friend'],
  languages: { en: '/', de: '/de/' },
  timeZone: 'Europe/Berlin',
  modules: [githubSync, forms(), mail(), members(), stripe(), mailchimp()],
})
