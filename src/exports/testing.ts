/** `flexedge/testing`: blocks in a plain unit test. */
export { renderBlocks } from '../serve/testing/render-blocks.ts'
