/** What a file's content says about the whole tree. These are gathered before any page is made. */

import { sanitize } from '../../core/markup/sanitize.ts'
import { decode, ParseError, parseJson } from '../../core/media/decode.ts'
import { isLfsPointer } from '../../core/media/lfs.ts'
import { isRecord, listOf, type Stored } from '../../core/utils/json.ts'
import { folderOf, MARKDOWN_FILE, PAGE_FILE, stemOf } from '../shared/file-names.ts'
import { type LinkTargets, linkTargetsIn } from '../shared/fragments.ts'
import { dataMetadata, saysDraft, settingsMetadata, summaryMetadata } from './generator-settings.ts'
import { type Addresses, addressesOf } from './syntax/addresses.ts'
import { readDocument, takeTitle } from './syntax/document.ts'
import { isDraft } from './syntax/publishing.ts'

/**
 * An entry in a table of contents.
 *
 * @example
 * const entries = readMetadata('SUMMARY.md', await request.bytes()).listed
 */
export interface Listed {
  /** The file, or with a trailing slash the folder. */
  path: string
  /** Its title in the table of contents. */
  title?: string
  /** Its position there. */
  sort?: number
}

/**
 * What one file means for the others, as `readMetadata` returns it. Its paths and patterns start at
 * the top of the folder.
 *
 * @example
 * const metadata = new Map<string, FileMetadata>([['intro.md', { slug: 'start' }]])
 */
export interface FileMetadata extends Partial<Addresses> {
  /** The places in the file that links can point to. */
  targets?: LinkTargets
  /** Whether the file is JSON that is not a page. */
  isData?: boolean
  /** Patterns for the files that this file keeps from being published. */
  drafts?: string[]
  /** The entries of a table of contents. */
  listed?: Listed[]
  /** Jekyll's pattern for the addresses of posts. */
  permalink?: string
  /** Whether the file could not be parsed. */
  isUnreadable?: boolean
  /** The key with which the file asks to be published, as Obsidian's notes do. */
  optsIn?: string
  /** Why a settings file could not be read. */
  problem?: string
}

const TOOL_FILE =
  /(?:^|\/)(?:package(?:-lock)?|[jt]sconfig[\w.]*|composer|deno|_category_|_meta|[^/]*\.11tydata)\.json$|^_data\//

const mayMarkDrafts = (file: string): boolean =>
  !PAGE_FILE.test(file) ||
  /(?:^|\/)_index\.\w+$|\.11tydata\.json$/.test(file) ||
  file.endsWith(`${stemOf(folderOf(file))}/${stemOf(folderOf(file))}.json`)
function markdownMetadata(
  file: string,
  text: string,
  keys: ReadonlyMap<string, string> | undefined,
): FileMetadata {
  const { matter, html } = readDocument(file, text, {
    keys,
    isJekyll: false,
    exists: () => true,
    note() {},
  })
  const { rest, names } = takeTitle(html, matter.text('title'))
  // The files beside an index are a part of its page to Hugo.
  const cascades =
    listOf<Stored>(matter.value('cascade')).some(saysDraft) ||
    (/.\/index\.\w+$/.test(file) && isDraft(matter))
  return {
    ...addressesOf(matter, file),
    targets: linkTargetsIn(sanitize(rest), names),
    ...(cascades && { drafts: [`/${folderOf(file)}*`] }),
    optsIn: ['dg-publish', 'publish'].find((key) => matter.flag(key)),
    ...(file === 'SUMMARY.md' && summaryMetadata(text)),
  }
}

/**
 * Reads what a source file means for the other files, such as its slug. Call it for every source
 * before you build the `FileTree`. The options `keys` and `encoding` are those of the `Folder`. The
 * same bytes and options always return the same metadata, which you can store as JSON.
 *
 * @example
 * const { slug } = readMetadata('intro.md', new TextEncoder().encode('---\nslug: start\n---'))
 */
export function readMetadata(
  file: string,
  bytes: Uint8Array,
  { keys, encoding }: { keys?: ReadonlyMap<string, string>; encoding?: string } = {},
): FileMetadata {
  try {
    const text = decode(bytes, encoding)
    if (MARKDOWN_FILE.test(file)) return markdownMetadata(file, text, keys)
    if (!/\.json$/i.test(file)) return settingsMetadata(file, text)
    const data = parseJson(text)
    const isPage =
      isRecord(data) &&
      !TOOL_FILE.test(file) &&
      ['template', 'title', 'fields', 'pages'].some((key) => key in data)
    return { isData: !isPage, ...dataMetadata(file, data) }
  } catch (error) {
    if (!(error instanceof ParseError || error instanceof RangeError)) throw error
    // What it may have kept private stays so.
    const mayHide =
      mayMarkDrafts(file) &&
      (isLfsPointer(bytes) ||
        /cascade|draft|exclude|publish|permalink|output/i.test(new TextDecoder().decode(bytes)))
    const metadata = {
      isUnreadable: true,
      ...(mayHide && { drafts: [`/${folderOf(file).replace('../', '')}*`] }),
    }
    // Making its page tells what is wrong with one.
    if (PAGE_FILE.test(file)) return { ...metadata, isData: TOOL_FILE.test(file) }
    return {
      ...metadata,
      problem: error.message
        .replace('front matter', 'settings')
        .replace(/\d+/, (line) => String(Number(line) - 1)),
    }
  }
}
