import {
  type Bindings,
  createWorker,
  defineBlock,
  defineField,
  defineTemplate,
  field,
  type ModuleContext,
  sql,
} from 'flexedge'
import {
  action,
  defineModule,
  defineQueue,
  type ModuleDefinition,
  route,
  screen,
} from 'flexedge/module'
import type { FormsOptions } from 'flexedge/modules/forms'
import type { MailOptions } from 'flexedge/modules/mail'
import type { MailchimpOptions } from 'flexedge/modules/mailchimp'
import type { MembersOptions } from 'flexedge/modules/members'
import type { StripeOptions } from 'flexedge/modules/stripe'
import * as v from 'valibot'
import { expectTypeOf } from 'vitest'

declare global {
  namespace Cloudflare {
    interface Env {
      CHAT_URL: string
    }
  }
}
declare module 'flexedge' {
  interface Bindings {
    OWN_KEY?: string
  }
}
declare const ctx: ModuleContext

const day = defineField({ type: 'day', schema: v.string(), read: (text) => text?.length })
const quote = defineBlock({ name: 'quote', fields: { text: field.richText() } })
const product = defineTemplate({
  name: 'product',
  fields: {
    price: field.number(),
    ends: field.datetime(),
    day: day(),
    related: field.pages(),
    size: field.options({ options: { s: 'Small', l: 'Large' } }),
    sizes: field.options({ options: { s: 'Small' }, input: 'checkboxes' }),
    content: field.blocks({ blocks: [quote] }),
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

const notify = defineQueue({
  name: 'notify',
  run: (job: { name: string }, { jobId }) => [job, jobId],
})
const tick = defineQueue({ name: 'tick', run() {} })
const backfill = defineQueue({ name: 'backfill', step: async (jobs) => jobs.length > 0 })
const definition: ModuleDefinition = { name: 'guestbook', queues: { notify, tick, backfill } }
defineModule(definition)
ctx.queue(notify).add({ name: 'Ada' })
ctx.queue(tick).add()
ctx.queue(backfill).add('2026')
// @ts-expect-error: a misspelt queue
ctx.queue(notfy)
// @ts-expect-error: a misspelt key of the job
ctx.queue(notify).add({ nmae: 'Ada' })
// @ts-expect-error: the wrong type
ctx.queue(notify).add({ name: 1 })
// @ts-expect-error: it would arrive as a string
ctx.queue(defineQueue({ name: 'late', run: (job: { at: Date }) => job })).add({ at: new Date() })
// @ts-expect-error: no job
ctx.queue(notify).add()
// @ts-expect-error: a task's jobs are texts
ctx.queue(backfill).add({ year: 2026 })

const options: [FormsOptions, MailOptions, MembersOptions, StripeOptions, MailchimpOptions] = [
  { messages: { subject: 'New' } },
  { from: 'mail@example.com' },
  { account: '/me/' },
  { graceDays: 1 },
  { statusIfNew: 'pending' },
]
// @ts-expect-error: a misspelt message
options[0] = { messages: { subjetc: 'New' } }
expectTypeOf(ctx.env.STRIPE_SECRET_KEY).toEqualTypeOf<string | undefined>()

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
