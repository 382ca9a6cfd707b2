import { field } from 'flexedge'
import { businessBlocks, contentRenderer, formItems } from 'flexedge/blocks'
import { basicBlocks } from './basic-blocks.ts'
import { selectedWork } from './selected-work.ts'

/** The blocks that editors can use on a page. */
export const content = field.flex({
  label: 'Content',
  renderer: contentRenderer,
  items: [...basicBlocks, ...businessBlocks, selectedWork, ...formItems],
})
