import { field } from 'flexedge'
import {
  accordion,
  button,
  callToAction,
  card,
  column,
  contentRenderer,
  download,
  embed,
  faq,
  feature,
  features,
  formItems,
  gallery,
  grid,
  heading,
  hero,
  image,
  include,
  list,
  logos,
  quote,
  ruler,
  table,
  text,
  video,
} from 'flexedge/blocks'
import { callout } from './blocks/callout.ts'
import { labelledCode } from './blocks/code.ts'
import { pageCards } from './blocks/page-cards.ts'

const items = [
  text,
  heading,
  labelledCode,
  callout,
  table,
  image,
  gallery,
  accordion,
  quote,
  list,
  button,
  pageCards,
  include,
  grid,
  column,
  card,
  ruler,
  download,
  video,
  embed,
  ...formItems,
] as const

/** The blocks that editors can use in the manual. */
export const content = field.flex({ renderer: contentRenderer, items })

/** A landing page has room for wide sections too. */
export const landingContent = field.flex({
  renderer: contentRenderer,
  items: [...items, hero, features, feature, callToAction, faq, logos],
})
