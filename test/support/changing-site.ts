// A worker that a test can give other code, and an empty database: `POST /_use {"code":1,"database":2}`.
import { createWorker, defineBlock, defineTemplate, field, html } from 'flexedge'
import { card, contentRenderer, text } from 'flexedge/uikit'

const note = (more) =>
  defineBlock({
    name: 'note',
    fields: { words: field.text() },
    render: (block) => block.words,
    ...more,
  })
const blocksField = (...blocks) => field.blocks({ renderer: contentRenderer, blocks })

const template = (name, fields) =>
  defineTemplate({
    name,
    fields,
    render: (page) =>
      html`${page.title}${Object.values(page.fields).map((value) => html`|${value?.render?.() ?? value}`)}`,
  })

const first = {
  body: field.richText(),
  link: field.url(),
  see: field.pages(),
  content: blocksField(text, card, note()),
}
const renamed = note({
  version: 2,
  fields: { text: field.text() },
  upgrade: ({ words }) => ({ text: words }),
  render: (block) => block.text,
})

const CODE = [
  [template('page', first), template('post', first)],
  [
    template('page', { ...first, body: blocksField(text), link: field.page() }),
    template('post', { body: field.number({ required: true }) }),
  ],
  [
    template('page', {
      body: field.textarea(),
      see: field.page(),
      content: blocksField(text, renamed),
    }),
  ],
]

let worker
let database = 0

export default {
  async fetch(request, env, ctx) {
    if (!request.url.endsWith('/_use'))
      return worker.fetch(request, { ...env, DB: env[`DB${database}`], DOCUMENTS: undefined }, ctx)
    const wanted = await request.json()
    worker = createWorker({ templates: CODE[wanted.code], roles: ['member'] })
    database = wanted.database
    return new Response()
  },
}
