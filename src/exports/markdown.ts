/** `flexedge/markdown`: for blocks. `flexedge/import` has it too, but would bring its other parsers to each page. */
export { markdownToHtml } from '../core/markdown/to-html.ts'
