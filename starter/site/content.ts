import { field } from 'flexedge'
import { formItems } from 'flexedge/modules/forms'
import {
  button,
  card,
  contentRenderer,
  download,
  embed,
  gallery,
  grid,
  heading,
  image,
  list,
  pageList,
  quote,
  text,
  video,
} from 'flexedge/plugins'
import { callout } from './callout.ts'

/** The blocks that editors can use. */
export const content = field.flex({
  renderer: contentRenderer,
  items: [
    heading,
    text,
    image,
    gallery,
    button,
    quote,
    callout,
    grid,
    card,
    list,
    pageList,
    download,
    video,
    embed,
    ...formItems,
  ],
})
