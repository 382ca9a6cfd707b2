import { field, headFields } from 'flexedge'
import { content } from './content.ts'

// What lists show is a `teaser`, so that a restricted page still has it there.

export const summary = field.textarea({
  label: 'Summary',
  notes: 'Shown under the title, in lists and by search engines.',
  searchable: true,
  public: true,
})

export const cover = field.image({ label: 'Cover', public: true })

export const postFields = {
  summary: field.textarea({
    label: 'Standfirst',
    notes: 'A sentence or two, shown under the title and in lists.',
    searchable: true,
    public: true,
  }),
  date: field.date({ label: 'Date', required: true, public: true, columnWidth: 40 }),
  author: field.page({
    label: 'Author',
    templates: ['author'],
    parent: '/authors/',
    addable: true,
    public: true,
    columnWidth: 60,
  }),
  tags: field.pages({
    label: 'Tags',
    templates: ['tag'],
    parent: '/tags/',
    addable: true,
    public: true,
  }),
  cover,
  caption: field.richTextLine('Caption of the cover'),
  content,
  ...headFields,
}
