import {
  type Context,
  createWorker,
  defineBlock,
  defineTemplate,
  type Field,
  field,
  type Html,
  html,
  type Image,
  type Page,
  type PageList,
  type PageOf,
  type PaginatedList,
  selector,
  type Template,
  type User,
  type WorkerDefinition,
} from 'flexedge'
import type { ModuleContext } from 'flexedge/module'
import { expectTypeOf } from 'vitest'

declare const ctx: Context
declare const page: Page
declare const typed: string

// Each of these refers to the other, and a post to its own kind too.
const post = defineTemplate({
  name: 'post',
  fields: {
    date: field.date(),
    author: field.page({ templates: () => [author] }),
    related: field.pages({ templates: () => [post] }),
  },
})
const author = defineTemplate({
  name: 'author',
  fields: { portrait: field.image(), favourite: field.page({ templates: [post] }) },
})
const event = defineTemplate({
  name: 'event',
  fields: { date: field.date(), seats: field.number() },
})

const postPage = post.with({
  parents: [author],
  load: ({ fields }, ctx) => ctx.find(post, selector`author=${fields.author}, sort=-date`),
  render({ fields }, _ctx, others) {
    expectTypeOf(fields.author?.fields.portrait).toEqualTypeOf<Image | null | undefined>()
    expectTypeOf(fields.author?.fields.favourite?.fields.author?.title).toEqualTypeOf<
      string | undefined
    >()
    expectTypeOf(fields.related.map((each) => each.fields.date)).toEqualTypeOf<(string | null)[]>()
    // @ts-expect-error: an author has no date
    fields.author?.fields.date
    return others.each((each) => html`${each.fields.date} ${fields.author?.fields.portrait?.url}`)
  },
})
const authorPage = author.with({
  fields: { motto: field.text() },
  children: { templates: [post], sort: '-date, title' },
  load: (page) => page.references(post, 'limit=5', 'author'),
  render: ({ fields }, _ctx, posts) =>
    html`${fields.motto}${fields.favourite?.fields.date}${posts.first()?.fields.author?.fields.portrait?.alt}`,
})
createWorker({ templates: [postPage, authorPage, event] })
const list = [post]
list.push({ ...post, name: 'news' })

// Queries.
type Post = PageOf<typeof post>
expectTypeOf(await ctx.find(post, 'limit=5')).toEqualTypeOf<PageList<Post>>()
expectTypeOf(await page.children(post)).toEqualTypeOf<PageList<Post>>()
expectTypeOf(await ctx.paginate(post, 'sort=-date')).toEqualTypeOf<PaginatedList<Post>>()
expectTypeOf((await page.children()).find(post, 'date<today')).toEqualTypeOf<PageList<Post>>()
expectTypeOf(await ctx.count(post)).toEqualTypeOf<number>()
expectTypeOf(await ctx.find('template=post')).toEqualTypeOf<PageList>()
const { hits, facets } = await ctx.search(post, typed, { within: 'date<today', facets: ['author'] })
expectTypeOf(hits.map((hit) => hit.page)).toEqualTypeOf<Post[]>()
expectTypeOf(hits.map((hit) => hit.excerpt)).toEqualTypeOf<Html[]>()
expectTypeOf(facets).toHaveProperty('author')
expectTypeOf(await ctx.facets(event, '', ['seats'])).toHaveProperty('seats')
// @ts-expect-error: only a search among templates loads the pages
void (await ctx.search(typed)).hits[0]?.page
// @ts-expect-error: a misspelt field
void (await ctx.find(post)).first()?.fields.dtae

for (const each of await ctx.find([post, event], 'sort=date, seats>0')) {
  expectTypeOf(each.fields.date).toEqualTypeOf<string | null>()
  if (each.is(event)) expectTypeOf(each.fields.seats).toEqualTypeOf<number | null>()
  // @ts-expect-error: not every template has it
  else each.fields.seats
}

// A typed page or list goes wherever a plain one does.
expectTypeOf<Post>().toExtend<Page>()
expectTypeOf<NonNullable<Post['fields']['author']>>().toExtend<Page>()
expectTypeOf<Post['fields']['related']>().toExtend<PageList>()

// Selectors that are plain text are checked.
ctx.find(post, '')
ctx.find(
  post,
  'author.title%=a, !title|name^=b,date>=-1 week,\n sort=-author.title, include=hidden,',
)
ctx.find(post, 'title="a, b", (id=1), related=[id>2]')
ctx.find(post, `limit=${5 as number}, ${typed}=1, sort=${typed}`)
ctx.find(post, typed)
ctx.find(post, 'limit=3,\r\n\tsort=-date, seats|date=1')
defineTemplate({ name: 'leaf', children: { templates: [], sort: 'date' } })
// @ts-expect-error: a function is no template
ctx.find(() => [post])
// @ts-expect-error: a misspelt reference field
page.references(post, '', 'autor')
// @ts-expect-error: a misspelt sort field
ctx.find(post, 'limit=5, sort=-dtae')
// @ts-expect-error: a field of another template
ctx.paginate(post, 'seats>0')
// @ts-expect-error: a misspelt field
page.children(post, 'autor=1')
// @ts-expect-error: a misspelt field
ctx.search(post, typed, { within: 'dat<today' })
// @ts-expect-error: a misspelt facet
ctx.facets(event, '', ['seat'])
// @ts-expect-error: a misspelt template
ctx.find(psot)
// @ts-expect-error: a misspelt template
field.page({ templates: [athor] })
// @ts-expect-error: a misspelt sort field
defineTemplate({ name: 'blog', children: { templates: [post], sort: '-dtae' } })
// @ts-expect-error: a misspelt sort field
author.with({ children: { templates: [post], sort: 'title, seats' } })
defineTemplate({ name: 'blog', children: { templates: ['post'], sort: 'anything' } })

// References.
defineBlock({
  name: 'byline',
  fields: {
    author: field.page({ templates: [author] }),
    either: field.pages({ templates: [post, event] }),
    named: field.page({ templates: ['author'] }),
    always: field.page({ templates: [author], nullPage: true }),
  },
  render(block) {
    expectTypeOf(block.author).toEqualTypeOf<PageOf<typeof author> | null>()
    expectTypeOf(block.either.first()?.fields.date).toEqualTypeOf<string | null | undefined>()
    expectTypeOf(block.named).toEqualTypeOf<Page | null>()
    expectTypeOf(block.always.fields.portrait).toEqualTypeOf<Image | null | undefined>()
    return ''
  },
})
// @ts-expect-error: a misspelt setting
field.page({ templates: [author], lable: 'Author' })

// A module's pages.
declare const module: ModuleContext
const [stored] = await module.pages.of(post).find('sort=-date')
expectTypeOf(stored?.fields.author).toEqualTypeOf<number | null | undefined>()
expectTypeOf(stored?.fields.related).toEqualTypeOf<number[] | null | undefined>()
module.pages.find('anything=1')
// @ts-expect-error: a misspelt sort field
module.pages.of(post).find('sort=dtae')

// Rules across fields.
const times = {
  starts: field.datetime(),
  ends: field.datetime(),
  host: field.page({ templates: [author] }),
}
defineTemplate({
  name: 'meeting',
  fields: times,
  validate({ title, fields }) {
    expectTypeOf(fields.starts).toEqualTypeOf<Date | null>()
    expectTypeOf(fields.host).toEqualTypeOf<number | null>()
    return {
      ends: fields.starts && fields.ends && fields.ends < fields.starts && 'Too early',
      title: !title && 'Empty',
    }
  },
})
// @ts-expect-error: an error for a field that it lacks
defineTemplate({ name: 'meeting', fields: times, validate: () => ({ edns: 'Too early' }) })
defineTemplate({
  name: 'team',
  fields: {
    content: field.blocks({
      blocks: [defineBlock({ name: 'member', fields: { page: field.page({ nullPage: true }) } })],
    }),
  },
  validate: ({ fields }) =>
    void expectTypeOf(fields.content.map((block) => block.fields.page)).toEqualTypeOf<
      (number | null)[]
    >(),
})
// @ts-expect-error: true is no message
defineTemplate({ name: 'meeting', fields: times, validate: () => true })
// @ts-expect-error: a misspelt key
defineTemplate({ name: 'meeting', vaildate: () => undefined })

// The types of definitions.
const templates: Template[] = [postPage, authorPage]
const price: Field<number | null> = field.number()
const definition: WorkerDefinition = { templates, fields: { price } }
createWorker(definition)
expectTypeOf<User['email']>().toEqualTypeOf<string>()
