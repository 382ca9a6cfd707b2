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
  formBlocks,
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

const blocks = [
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
  ...formBlocks,
] as const

/** The blocks that editors can use in the manual. */
export const content = field.blocks({ renderer: contentRenderer, blocks })

/** A landing page has room for wide sections too. */
export const landingContent = field.blocks({
  renderer: contentRenderer,
  blocks: [...blocks, hero, features, feature, callToAction, faq, logos],
})
