/** `flexedge/import`: files as pages, for modules that bring content in. It has the Markdown, YAML and TOML parsers. */

export { markdownToHtml } from '../core/markdown/to-html.ts'
export {
  ParseError,
  /** @deprecated Use `ParseError`. */
  ParseError as Unreadable,
} from '../core/media/decode.ts'
export { pathSchema } from '../core/schema/page-input.ts'
export {
  type FileMetadata,
  /** @deprecated Use `FileMetadata`. */
  type FileMetadata as FileFacts,
  readMetadata,
  /** @deprecated Use `readMetadata`. */
  readMetadata as readFacts,
} from '../importers/markdown/file-metadata.ts'
export { toPage } from '../importers/markdown/file-page.ts'
export { FileTree } from '../importers/markdown/file-tree.ts'
export type { Folder } from '../importers/markdown/folder.ts'
export { parseTagMap } from '../importers/markdown/tag-map.ts'
export {
  fileKind,
  /** @deprecated Use `fileKind`. */
  fileKind as roleOf,
} from '../importers/shared/file-names.ts'
export { checkSize } from '../importers/shared/file-size.ts'
export { parseKeyMap } from '../importers/shared/key-map.ts'
