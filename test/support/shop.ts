import { defineTemplate, field } from 'flexedge'
import data from '../fixtures/site.json'
import { nameFor, startSite } from './site.ts'

const FIELDS = {
  body: field.textarea({ searchable: true }),
  price: field.number(),
  stock: field.number(),
  color: field.text(),
  date: field.datetime(),
  categories: field.pages(),
  related: field.pages(),
  featured: field.page(),
  owner: field.page({ nullPage: true }),
  see_also: field.pages({ allowUnpublished: true }),
}

export const shopPages = data.pages.map(({ fields, ...page }) => ({
  ...page,
  fields: Object.fromEntries(
    Object.entries(fields).map(([name, value]) => [
      name,
      FIELDS[name].type === 'page' ? (value[0] ?? null) : value,
    ]),
  ),
}))

/** The site of ProcessWire's recorded answers. `inside(path, probe)` runs code in that page's `load`. */
export function coldShop(overrides = {}, { cache = false } = {}) {
  let probe = () => {}
  let result
  const templates = Object.entries(data.templates).map(([name, { fields }]) =>
    defineTemplate({
      name,
      fields: Object.fromEntries(
        fields
          .filter((each) => each !== 'title')
          .map((each) => [each, overrides[each] ?? FIELDS[each]]),
      ),
      segments: name === 'section',
      paginated: name === 'section',
      cache: cache ? undefined : false,
      async load(page, ctx) {
        result = (async () => probe(page, ctx))()
        return result
      },
      render: (_page, _ctx, loaded) => String(loaded),
    }),
  )
  const site = startSite({ templates })
  const select = (selector) => site.api('GET', `/pages?${new URLSearchParams({ selector })}`)
  return {
    ...site,
    templates,
    select,
    async find(selector) {
      const body = await (await select(selector)).json()
      if (!body.pages) throw new Error(body.detail)
      return body.pages.map(({ path }) => path)
    },
    async inside(path, run) {
      probe = run
      result = Promise.resolve('not rendered')
      await site.text(path)
      return result
    },
  }
}

export async function shop(overrides, options) {
  const site = coldShop(overrides, options)
  await site.seed(nameFor('shop', overrides, options), shopPages)
  return site
}

export const pathsOf = (pages) => pages.map(({ path }) => path)
