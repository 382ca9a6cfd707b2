import { field } from 'flexedge'
import { businessBlocks, contentRenderer, formBlocks } from 'flexedge/blocks'
import { basicBlocks } from './basic-blocks.ts'
import { selectedWork } from './selected-work.ts'

/** The blocks that editors can use on a page. */
export const content = field.blocks({
  label: 'Content',
  renderer: contentRenderer,
  blocks: [...basicBlocks, ...businessBlocks, selectedWork, ...formBlocks],
})
