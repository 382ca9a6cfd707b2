import { field } from 'flexedge'
import {
  button,
  card,
  column,
  contentRenderer,
  download,
  embed,
  formBlocks,
  gallery,
  grid,
  heading,
  image,
  list,
  pageList,
  quote,
  text,
  video,
} from 'flexedge/blocks'
import { callout } from './callout.ts'

/** The blocks that editors can use. */
export const content = field.blocks({
  renderer: contentRenderer,
  blocks: [
    heading,
    text,
    image,
    gallery,
    button,
    quote,
    callout,
    grid,
    column,
    card,
    list,
    pageList,
    download,
    video,
    embed,
    ...formBlocks,
  ],
})
