/** The fields of posts, authors and tags. They are apart from `templates/`, so that those can refer to each other. */
import { defineTemplate, field, headFields, type PageOf } from 'flexedge'
import { content } from './content.ts'

// What lists show is `public`, so that a restricted page still has it there.

export const summary = field.textarea({
  label: 'Summary',
  notes: 'Shown under the title, in lists and by search engines.',
  searchable: true,
  public: true,
})

export const cover = field.image({ label: 'Cover', public: true })

export const author = defineTemplate({
  name: 'author',
  title: 'Author',
  fields: {
    summary: field.textarea({ label: 'Short biography', searchable: true, public: true }),
    portrait: field.image({ label: 'Portrait', public: true }),
    content,
    ...headFields,
  },
})

export const tag = defineTemplate({
  name: 'tag',
  title: 'Tag',
  fields: { summary, cover, ...headFields },
})

export const post = defineTemplate({
  name: 'post',
  title: 'Post',
  fields: {
    summary: field.textarea({
      label: 'Standfirst',
      notes: 'A sentence or two, shown under the title and in lists.',
      searchable: true,
      public: true,
    }),
    date: field.date({ label: 'Date', required: true, public: true, columnWidth: 40 }),
    author: field.page({
      label: 'Author',
      templates: [author],
      parent: '/authors/',
      addable: true,
      public: true,
      columnWidth: 60,
    }),
    tags: field.pages({
      label: 'Tags',
      templates: [tag],
      parent: '/tags/',
      addable: true,
      public: true,
    }),
    cover,
    caption: field.richTextLine('Caption of the cover'),
    content,
    ...headFields,
  },
})

export type Post = PageOf<typeof post>
