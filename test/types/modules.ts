import {
  action,
  type Bindings,
  createWorker,
  defineField,
  defineItem,
  defineModule,
  defineTemplate,
  field,
  type ModuleContext,
  route,
  screen,
  sql,
} from 'flexedge'
import * as v from 'valibot'
import { expectTypeOf } from 'vitest'

declare global {
  namespace Cloudflare {
    interface Env {
      CHAT_URL: string
    }
  }
}
declare const ctx: ModuleContext

const day = defineField({ type: 'day', schema: v.string(), read: (text) => text?.length })
const quote = defineItem({ name: 'quote', fields: { text: field.markup() } })
const product = defineTemplate({
  name: 'product',
  fields: {
    price: field.number(),
    ends: field.datetime(),
    day: day(),
    related: field.pages(),
    size: field.options({ options: { s: 'Small', l: 'Large' } }),
    sizes: field.options({ options: { s: 'Small' }, input: 'checkboxes' }),
    content: field.flex({ items: [quote] }),
  },
  render(_, { env }) {
    expectTypeOf(env.CHAT_URL).toEqualTypeOf<string>()
    expectTypeOf(env.OTHER).toEqualTypeOf<unknown>()
    return ''
  },
})
expectTypeOf(ctx.env.CHAT_URL).toEqualTypeOf<string>()
expectTypeOf(ctx.env.DB).toEqualTypeOf<D1Database>()
expectTypeOf<Bindings['GITHUB_TOKEN']>().toEqualTypeOf<string | undefined>()

const products = ctx.pages.of(product)
const { fields } = await products.update(1, {
  fields: {
    related: ['/a/', 2],
    size: 'l',
    sizes: ['s'],
    day: 'Monday',
    ends: new Date(),
    content: [{ type: 'quote', fields: { text: '<p>' } }],
  },
})
expectTypeOf(fields.price).toEqualTypeOf<number | null | undefined>()
expectTypeOf([fields.ends, fields.day]).toEqualTypeOf<(string | null | undefined)[]>()
expectTypeOf(fields.related).toEqualTypeOf<number[] | null | undefined>()
// @ts-expect-error: no such field
products.create({ parent: '/', title: '', fields: { prize: 1 } })
// @ts-expect-error: no such option
products.update(1, { fields: { size: 'm' } })
// @ts-expect-error: no such item
products.update(1, { fields: { content: [{ type: 'text' }] } })
// @ts-expect-error: only `of` knows the template
ctx.pages.create({ parent: '/', title: '' })

const [, rows] = await ctx.db.write([ctx.queue('a').add(), sql<{ id: number }>`SELECT 1 AS id`])
expectTypeOf(rows).toEqualTypeOf<{ id: number }[]>()

route({
  method: 'POST',
  path: '/a',
  access: 'open',
  summary: '',
  body: v.object({ count: v.number() }),
  result: v.object({ next: v.string() }),
  // @ts-expect-error: not what `result` says
  handle: ({ body }) => ({ next: body.count }),
})
screen({
  name: 'a',
  title: '',
  columns: {},
  filters: { name: field.text(), page: field.page() },
  rows({ filters }) {
    expectTypeOf(filters).toEqualTypeOf<{ readonly name: string; readonly page: number | null }>()
    return sql``
  },
  actions: {
    a: action({
      label: '',
      fields: { on: field.checkbox() },
      run: ({ values }) => expectTypeOf(values.on).toEqualTypeOf<boolean>(),
    }),
  },
})
// @ts-expect-error: a function that makes a module is not one
createWorker({ templates: [], modules: [() => defineModule({ name: 'a' })] })

const load = async () => ({ cron: () => {}, migrations: [['SELECT 1']] })
defineModule({ name: 'lazy', cron: { load }, migrations: { load, steps: 1 } })
// @ts-expect-error: it does not give the key
defineModule({ name: 'lazy', screens: { load } })
// @ts-expect-error: the number of steps is missing
defineModule({ name: 'lazy', migrations: { load } })
// @ts-expect-error: pages need the grants
defineModule({ name: 'lazy', grants: { load } })
