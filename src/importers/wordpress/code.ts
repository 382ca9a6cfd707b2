/** Templates for a WordPress site: pages, posts with their list and feed, and categories, tags and authors. */
import { code, templatesFile } from '../shared/code/file.ts'

const fields = code`const postFields = {
  excerpt: field.textarea({ label: 'Excerpt', public: true, searchable: true }),
  featuredImage: field.image({ label: 'Featured image', public: true }),
  author: field.page({ label: 'Author', templates: ['wp-author'], public: true }),
  categories: field.pages({ label: 'Categories', templates: ['wp-category'], public: true }),
  tags: field.pages({ label: 'Tags', templates: ['wp-tag'], public: true }),
  content: field.blocks({
    renderer: contentRenderer,
    blocks: [
      heading, text, image, gallery, button, quote, code, ruler,
      grid, column, div, accordion, pageList, download, video, audio, embed,
    ],
  }),
  ...headFields,
}`

const findPosts = code`type Post = PageOf<typeof wpPost>

async function findPosts(ctx: Context, where: Selector) {
  const { pages, pageCount } = await ctx.paginate(wpPost, selector´#{where}, sort=-published, limit=10´)
  return { posts: await pages.load(), pageCount }
}`

const summaries = code`const summaries = (ctx: Context, posts: PageList<Post>): Printable =>
  posts.map(
    (post) => html´<article><h2>#{link(post)}</h2>
<p class="uk-text-meta">#{ctx.formatDate(post.published)}</p>
<p>#{post.fields.excerpt || excerpt(post).text}</p></article>´,
  )`

const template = (role: string, title: string, rest: string): [string, string] => [
  `wp${role.replace(/^./, (first) => first.toUpperCase())}`,
  `defineTemplate({
  name: 'wp-${role}',
  title: '${title}',
  importFrom: { role: 'wordpress ${role}' },
  regions,
${rest}
})`,
]

const term = (role: string, title: string, load: string): [string, string] =>
  template(
    role,
    title,
    code`  fields: { intro: field.richText('Description') },
  paginated: true,
${load},
  render: ({ fields }, ctx, { posts, pageCount }) =>
    layout(ctx, [fields.intro, summaries(ctx, posts), pager(ctx, pageCount)]),`,
  )

const TEMPLATES = [
  template(
    'page',
    'Page from WordPress',
    code`  fields: postFields,
  render: ({ fields }, ctx) =>
    layout(ctx, [fields.featuredImage && picture(fields.featuredImage, '860px'), fields.content.render()]),`,
  ),
  template(
    'post',
    'Post from WordPress',
    code`  fields: postFields,
  render: ({ fields, published }, ctx) =>
    layout(ctx, [
      html´<p class="uk-text-meta">#{ctx.formatDate(published)}#{fields.author && [' · ', link(fields.author)]}</p>´,
      fields.featuredImage && picture(fields.featuredImage, '860px'),
      fields.content.render(),
      html´<dl class="uk-description-list" style="clear:both">#{entry('Categories', links(fields.categories))}#{entry('Tags', links(fields.tags))}</dl>´,
    ]),`,
  ),
  template(
    'posts',
    'Posts from WordPress',
    code`  children: { templates: [wpPost], sort: '-published' },
  segments: ['feed.xml'],
  paginated: true,
  load: (page, ctx) => findPosts(ctx, selector´parent=#{page.path}´),
  render: (_page, ctx, { posts, pageCount }) =>
    ctx.segments.length > 0 ? feed(ctx, posts) : layout(ctx, [summaries(ctx, posts), pager(ctx, pageCount)]),`,
  ),
  term(
    'category',
    'Category',
    code`  async load(page, ctx) {
    const below = await ctx.find(selector´has_parent=#{page.path}, limit=100´)
    return findPosts(ctx, selector´categories=#{[page.id, ...below.map(({ id }) => id)]}´)
  }`,
  ),
  term('tag', 'Tag', code`  load: (page, ctx) => findPosts(ctx, selector´tags=#{page.id}´)`),
  term(
    'author',
    'Author',
    code`  load: (page, ctx) => findPosts(ctx, selector´author=#{page.id}´)`,
  ),
  template(
    'terms',
    'List of categories, tags or authors',
    code`  paginated: true,
  load: (page, ctx) => ctx.paginate(selector´has_parent=#{page.path}, sort=title, limit=200´),
  render: (_page, ctx, { pages, pageCount }) => layout(ctx, [list(pages), pager(ctx, pageCount)]),`,
  ),
]

export const wordPressCode = (out: string | undefined): string =>
  templatesFile(new Map(TEMPLATES), out, { shared: [fields, findPosts, summaries], hasMenu: true })
