/** `flexedge/testing`: blocks in a plain unit test. */
export { renderBlocks } from '../testing/render-blocks.ts'
