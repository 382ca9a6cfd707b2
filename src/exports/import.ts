/** `flexedge/import`: files as pages, for modules that bring content in. It has the Markdown and YAML parsers. */

export { Unreadable } from '../import/decode.ts'
export { isContentFile, isIgnored } from '../import/file-names.ts'
export { type Folder, toPage } from '../import/file-page.ts'
export { checkSize } from '../import/file-size.ts'
export { FileTree } from '../import/file-tree.ts'
export { parseTagMap } from '../import/markdown.ts'
export { pathSchema } from '../schema/page-input.ts'
