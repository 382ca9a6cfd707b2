import { field } from 'flexedge'
import {
  accordion,
  breadcrumb,
  button,
  card,
  code,
  contentRenderer,
  div,
  gallery,
  grid,
  heading,
  image,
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
} from 'flexedge/plugins'

export const content = field.flex({
  label: 'Content',
  renderer: contentRenderer,
  items: [
    heading,
    text,
    image,
    button,
    quote,
    ruler,
    section,
    grid,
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
  ],
})

export const summary = field.textarea({
  label: 'Summary',
  searchable: true,
  teaser: true,
  notes:
    'Shown under the title, and by search engines. Everyone sees it, also on a restricted page.',
})

export const productFields = {
  summary,
  price: field.number({ label: 'Price in euros', min: 0, teaser: true, columnWidth: 30 }),
  categories: field.pages({
    label: 'Categories',
    templates: ['category'],
    parent: '/categories/',
    addable: true,
    teaser: true,
    columnWidth: 70,
  }),
  related: field.pages({ label: 'Goes well with', templates: ['product'] }),
  content,
}
