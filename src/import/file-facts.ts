/** What a file's content says about the whole tree. These are gathered before any page is made. */
import { sanitize } from '../markup/sanitize.ts'
import { unescaped } from '../url/path.ts'
import { isRecord, listOf, type Stored } from '../utils/json.ts'
import { decode, parseJson, Unreadable } from './decode.ts'
import { folderOf, joinPath, MARKDOWN_FILE, stemOf } from './file-names.ts'
import { type LinkTargets, linkTargetsIn } from './fragments.ts'
import { type Addresses, addressesOf } from './markdown/addresses.ts'
import { readDocument, takeTitle } from './markdown/document.ts'
import { Matter } from './markdown/matter.ts'
import { isDraft } from './markdown/publishing.ts'
import { parseYaml } from './markdown/yaml.ts'

/** A file, or with a closing slash a folder, in a table of contents. */
export interface Listed {
  path: string
  title?: string
  sort?: number
}

/** Its paths and patterns start at the top of the folder. */
export interface FileFacts extends Partial<Addresses> {
  targets?: LinkTargets
  /** JSON that is no page. */
  isData?: boolean
  /** The files that it keeps from being published. */
  drafts?: string[]
  listed?: Listed[]
  /** Jekyll's pattern for the addresses of posts. */
  permalink?: string
  /** Why its settings cannot be read. */
  problem?: string
}

const TOOL_FILE =
  /(?:^|\/)(?:package(?:-lock)?|[jt]sconfig[\w.]*|composer|deno|_category_|_meta|[^/]*\.11tydata)\.json$|^_data\//

const saysDraft = (values: unknown): boolean =>
  isRecord(values) && isDraft(new Matter({ values, spelled: values }))
const linesOf = (text: unknown): string[] =>
  String(text ?? '')
    .split('\n')
    .map((line) => line.replace(/(?:^|\s)#.*/, '').trim())
    .filter(Boolean)

/** The folders on the way to a file stand where their first file does. */
function numbered(entries: readonly Listed[]): Listed[] {
  const listed = new Map<string, Listed>()
  for (const [sort, entry] of entries.entries()) {
    for (const { index } of entry.path.matchAll(/\//g)) {
      const path = entry.path.slice(0, index + 1)
      if (!listed.has(path)) listed.set(path, { path, sort })
    }
    if (!listed.has(entry.path)) listed.set(entry.path, { ...entry, sort })
  }
  return [...listed.values()]
}

const navEntries = (nav: unknown, title?: string): Listed[] =>
  typeof nav === 'string'
    ? [{ path: joinPath('', nav), title }]
    : Object.entries(nav ?? {}).flatMap(([key, inner]) =>
        navEntries(inner, Array.isArray(nav) ? undefined : key),
      )

/** mdBook builds only the chapters that this lists. */
function summaryFacts(text: string): FileFacts {
  const entries = Array.from(
    text.matchAll(/^\s*(?:[-*] +)?\[(.*)\]\(<?([^)>#]+\.md)>?\)/gm),
    ([, title, path = '']) => ({
      path: joinPath('', unescaped(path)),
      title: title?.replace(/[`*]/g, ''),
    }),
  )
  return entries.length === 0
    ? {}
    : { listed: numbered(entries), drafts: ['*.md', ...entries.map(({ path }) => `!/${path}`)] }
}

function markdownFacts(
  file: string,
  text: string,
  keys: ReadonlyMap<string, string> | undefined,
): FileFacts {
  const { matter, html } = readDocument(file, text, {
    keys,
    isJekyll: false,
    exists: () => true,
    note() {},
  })
  const { rest, names } = takeTitle(html, matter.text('title'))
  const cascades = listOf<Stored>(matter.value('cascade')).some(saysDraft)
  return {
    ...addressesOf(matter, file),
    targets: linkTargetsIn(sanitize(rest), names),
    ...(cascades && { drafts: [`/${folderOf(file)}*`] }),
    ...(file === 'SUMMARY.md' && summaryFacts(text)),
  }
}

function settingsFacts(file: string, data: unknown): FileFacts {
  if (!isRecord(data)) return {}
  const folder = folderOf(file)
  if (file.includes('mkdocs.')) {
    const patterns = [...linesOf(data.draft_docs), ...linesOf(data.exclude_docs)]
    return { listed: numbered(navEntries(data.nav)), drafts: patterns }
  }
  if (file.startsWith('_config.')) {
    const scopes = listOf<{ scope?: Stored; values?: Stored }>(data.defaults).filter((each) =>
      saysDraft(each?.values),
    )
    const silent = Object.entries(isRecord(data.collections) ? data.collections : {}).filter(
      ([name, settings]) => name !== 'posts' && Object(settings).output !== true,
    )
    const permalink = Object(data.collections).posts?.permalink ?? data.permalink
    return {
      permalink: permalink && String(permalink),
      drafts: [
        ...listOf(data.exclude).map((path) => `/${path}`),
        ...scopes.map(({ scope }) =>
          scope?.path
            ? `/${scope.path}`
            : scope?.type && scope.type !== 'pages'
              ? `_${scope.type}/`
              : '*',
        ),
        ...silent.map(([name]) => `/_${name}/`),
      ],
    }
  }
  const { label, position } = data
  if (file.includes('_category_.'))
    return {
      listed: [
        {
          path: folder,
          title: label ? String(label) : undefined,
          sort: typeof position === 'number' ? Math.round(position) : undefined,
        },
      ],
    }
  // Eleventy's data is for its folder if it has that one's name, and else for the file of its own name.
  const stem = stemOf(file).replace('.11tydata', '')
  const isForFolder = stem === stemOf(folder) || file.includes('.meta.')
  return saysDraft(data) ? { drafts: [`/${folder}${isForFolder ? '*' : `${stem}.*`}`] } : {}
}

/** The same bytes and options always give the same facts, which can be kept as JSON. */
export function readFacts(
  file: string,
  bytes: Uint8Array,
  { keys, encoding }: { keys?: ReadonlyMap<string, string>; encoding?: string } = {},
): FileFacts {
  const isJson = /\.json$/i.test(file)
  try {
    const text = decode(bytes, encoding)
    if (MARKDOWN_FILE.test(file)) return markdownFacts(file, text, keys)
    if (file === '.eleventyignore') return { drafts: linesOf(text) }
    // MkDocs's tags and Jekyll's anchors mean nothing here.
    if (!isJson)
      return settingsFacts(
        file,
        parseYaml(text.replace(/(?<=[:-] +)(?:!!?[\w/:.]+|[&*]\w+(?= *$))|^\s*<<:.*/gm, '')),
      )
    const data = parseJson(text)
    const isPage =
      isRecord(data) &&
      !TOOL_FILE.test(file) &&
      ['template', 'title', 'fields', 'pages'].some((key) => key in data)
    return isPage ? {} : { isData: true, ...settingsFacts(file, data) }
  } catch (error) {
    if (!(error instanceof Unreadable || error instanceof RangeError)) throw error
    // Making its page tells what is wrong with one.
    if (MARKDOWN_FILE.test(file) || isJson) return { isData: TOOL_FILE.test(file) }
    return {
      problem: error.message
        .replace('front matter', 'YAML')
        .replace(/\d+/, (line) => String(Number(line) - 1)),
    }
  }
}
