import {
  defineRegion,
  defineTemplate,
  field,
  head,
  headFields,
  html,
  languageSwitcher,
} from 'flexedge'
import { contentRenderer, pageList, text } from 'flexedge/uikit'
import { nameFor, ORIGIN, startSite } from './site.ts'

export const LANGUAGES = { en: '/', de: '/de/', fa: '/fa/' }

/** A site in three languages, whose pages print what they know of those. `inside` runs code in a page's `load`. */
export function polyglot(options = {}, settings = {}) {
  let probe
  const regions = {
    settings: defineRegion('settings', {
      name: field.text(),
      phone: field.text({ shared: true }),
      motto: field.text(),
    }),
  }
  const fields = {
    price: field.number({ shared: true }),
    maker: field.page({ shared: true }),
    body: field.richText({ searchable: true }),
    lead: field.text({ searchable: true, public: true }),
    link: field.url(),
    related: field.pages(),
    tags: field.pages({ parent: '/tags/' }),
    content: field.blocks({ renderer: contentRenderer, blocks: [text, pageList] }),
    ...headFields,
  }
  const page = defineTemplate({
    name: 'page',
    fields,
    regions,
    segments: ['print'],
    load: (page, ctx) => probe?.(page, ctx),
    render: (page, ctx) =>
      html`<html lang="${ctx.language}" dir="${ctx.direction}">${head(ctx, { noindex: page.title === 'No index' })}${languageSwitcher(ctx)}<p>${page.title}|${page.fields.price}|${ctx.regions.settings.name}|${ctx.regions.settings.motto}</p>`,
  })
  const product = defineTemplate({
    ...page,
    name: 'product',
    fields: { ...fields, price: field.number({ shared: true, required: true }) },
  })
  const plain = defineTemplate({ ...page, name: 'plain', fields: { price: field.number() } })
  const quoted = defineTemplate({
    ...page,
    name: 'quoted',
    fields: { price: field.text({ shared: true }) },
  })
  const home = defineTemplate({ ...page, name: 'home', parents: [] })
  const site = startSite(
    {
      templates: [page, product, plain, quoted, home],
      languages: LANGUAGES,
      roles: ['member'],
      ...options,
    },
    settings,
  )
  return {
    ...site,
    async inside(path, run) {
      let result
      probe = async (page, ctx) => {
        result = await run(page, ctx)
      }
      await site.call('POST', '/purge', { everything: true })
      const { status } = await site.fetch(path)
      probe = undefined
      return status === 200 ? result : status
    },
    /** The status and the message of a call that has to fail. */
    async refusal(...call) {
      const response = await site.api(...call)
      return `${response.status} ${(await response.json()).detail}`
    },
  }
}

/** With a home page in each language, and `/about/` in two. */
export async function translatedSite(options, settings) {
  const site = polyglot(options, settings)
  await site.seed(nameFor('translated', options, settings), [
    { path: '/' },
    { path: '/de/', translationOf: '/' },
    { path: '/fa/', translationOf: '/' },
    { path: '/about/', fields: { price: 10 } },
    { path: '/de/über/', translationOf: '/about/' },
  ])
  return site
}

/** Of a page or of a sitemap's entry, such as `de /de/über/`. */
export const alternatesIn = (markup) =>
  Array.from(
    markup.matchAll(/link rel="alternate" hreflang="(.*?)" href="(.*?)"/g),
    ([, code, url]) => `${code} ${decodeURI(url.replace(ORIGIN, ''))}`,
  )
