/** `flexedge/import`: files as pages, for modules that bring content in. It has the Markdown, YAML and TOML parsers. */

export { pathSchema } from '../core/schema/page-input.ts'
export { Unreadable } from '../core/utils/decode.ts'
export { type FileFacts, readFacts } from '../import/file-facts.ts'
export { roleOf } from '../import/file-names.ts'
export { toPage } from '../import/file-page.ts'
export { checkSize } from '../import/file-size.ts'
export { FileTree } from '../import/file-tree.ts'
export type { Folder } from '../import/folder.ts'
export { parseKeyMap } from '../import/markdown/matter.ts'
export { markdownToHtml } from '../import/markdown/to-html.ts'
export { parseTagMap } from '../import/tag-map.ts'
