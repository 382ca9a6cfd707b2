import { field, headFields } from 'flexedge'
import { formBlocks } from 'flexedge/modules/forms'
import { accountBlock, buyButton } from 'flexedge/modules/members'
import {
  accordion,
  audio,
  breadcrumb,
  businessBlocks,
  button,
  card,
  code,
  column,
  contentRenderer,
  div,
  download,
  embed,
  gallery,
  grid,
  heading,
  image,
  include,
  list,
  map,
  markdown,
  pageList,
  quote,
  restrictedGallery,
  ruler,
  scrollspy,
  section,
  slideshow,
  table,
  text,
  video,
} from 'flexedge/uikit'

export const content = field.blocks({
  label: 'Content',
  renderer: contentRenderer,
  blocks: [
    heading,
    text,
    image,
    button,
    quote,
    ruler,
    section,
    grid,
    column,
    card,
    div,
    list,
    accordion,
    scrollspy,
    gallery,
    slideshow,
    restrictedGallery,
    table,
    code,
    markdown,
    pageList,
    breadcrumb,
    map,
    download,
    video,
    audio,
    embed,
    include,
    ...businessBlocks,
    ...formBlocks,
    buyButton,
    accountBlock(),
  ],
  presets: [
    {
      title: 'Three cards',
      icon: 'grid',
      synonyms: ['columns', 'features'],
      blocks: [
        { type: 'grid', fields: { columns: '1:1:1', options: ['match', 'medium'] } },
        ...['First', 'Second', 'Third'].flatMap((title) => [
          { type: 'card', depth: 1, fields: { title } },
          { type: 'text', depth: 2 },
        ]),
      ],
    },
    {
      title: 'Text beside an image',
      icon: 'image',
      blocks: [
        { type: 'grid', fields: { columns: '2:1', options: ['middle'] } },
        { type: 'text', depth: 1 },
        { type: 'image', depth: 1 },
      ],
    },
  ],
})

export const summary = field.textarea({
  label: 'Summary',
  searchable: true,
  public: true,
  notes:
    'Shown under the title, and by search engines. Everyone sees it, also on a restricted page that is not concealed.',
})

const { description: _description, ...sharing } = headFields

/** The summary stands in for a description. */
export const pageFields = { summary, content, ...sharing }

export const postFields = {
  date: field.date({ label: 'Date', required: true, public: true, shared: true, columnWidth: 30 }),
  tags: field.pages({
    label: 'Tags',
    templates: ['tag'],
    parent: '/tags/',
    addable: true,
    public: true,
    columnWidth: 70,
  }),
  content,
  ...headFields,
}

export const productFields = {
  summary,
  price: field.number({
    label: 'Price in euros',
    min: 0,
    public: true,
    shared: true,
    columnWidth: 30,
  }),
  categories: field.pages({
    label: 'Categories',
    templates: ['category'],
    parent: '/categories/',
    addable: true,
    public: true,
    columnWidth: 70,
  }),
  woods: field.options({
    label: 'Woods',
    input: 'checkboxes',
    options: {
      ash: { title: { en: 'Ash', de: 'Esche' } },
      elm: { title: { en: 'Elm', de: 'Ulme' } },
      oak: { title: { en: 'Oak', de: 'Eiche' } },
    },
    public: true,
    shared: true,
    columnWidth: 70,
  }),
  inStock: field.checkbox({ label: 'In stock', public: true, shared: true, columnWidth: 30 }),
  related: field.pages({ label: 'Goes well with', templates: ['product'] }),
  content,
  ...sharing,
}
