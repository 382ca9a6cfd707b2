/** What generators' own files say of drafts, of the order of pages, and of old addresses. */

import { unescaped } from '../../core/url/path.ts'
import type { Stored } from '../../core/utils/json.ts'
import { isRecord, listOf } from '../../core/utils/json.ts'
import { folderOf, joinPath, stemOf } from '../shared/file-names.ts'
import type { FileMetadata, Listed } from './file-metadata.ts'
import { parseToml } from './syntax/front-matter.ts'
import { Matter } from './syntax/matter.ts'
import { isDraft } from './syntax/publishing.ts'
import { parseYaml } from './syntax/yaml.ts'

export const saysDraft = (values: unknown): boolean =>
  isRecord(values) && isDraft(new Matter({ values, spelled: values }))
const linesOf = (text: unknown): string[] =>
  String(text ?? '')
    .split(/[\r\n]/)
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
export function summaryMetadata(text: string): FileMetadata {
  const entries = Array.from(
    text.matchAll(/^\s*(?:(?:[-*+]|\d+[.)]) +)?\[(.*)\]\(<?([^)>#]+\.md)>?\)/gm),
    ([, title, path = '']) => ({
      path: joinPath('', unescaped(path)),
      title: title?.replace(/[`*]/g, ''),
    }),
  )
  return entries.length === 0
    ? {}
    : {
        listed: numbered(entries),
        drafts: ['*.md', '!/README.md', '!/index.md', ...entries.map(({ path }) => `!/${path}`)],
      }
}

/** A file beside the folder has that folder's name before each path. */
const fromBeside = (file: string, patterns: readonly string[]): string[] =>
  patterns.map((pattern) =>
    file.startsWith('../') ? pattern.replace(/^(?:\.\/)?[^/*]+(?=\/.)/, '') : pattern,
  )

function mkDocsMetadata({ nav, plugins, draft_docs, exclude_docs }: Stored): FileMetadata {
  const globs = [plugins].flat().flatMap((plugin) => listOf<string>(Object(plugin).exclude?.glob))
  return {
    listed: numbered(navEntries(nav)),
    drafts: ['/templates/', ...globs.map(String), ...linesOf(draft_docs), ...linesOf(exclude_docs)],
  }
}

function jekyllMetadata({
  defaults,
  collections,
  exclude,
  include,
  permalink,
}: Stored): FileMetadata {
  const scopes = listOf<{ scope?: Stored; values?: Stored }>(defaults).filter((each) =>
    saysDraft(each?.values),
  )
  const built = Object.entries(isRecord(collections) ? collections : {}).flatMap(
    ([name, settings]) => (Object(settings).output === true ? `_${name}` : []),
  )
  const pattern = Object(collections).posts?.permalink ?? permalink
  return {
    permalink: pattern && String(pattern),
    drafts: [
      ...['_*/*', '/vendor/', '#*', '~*'],
      ...['_posts', ...built, ...listOf(include)].map((folder) => `!${folder}`),
      '**/_posts/**.*',
      '!**/_posts/**????-*-*-*',
      ...listOf(exclude).map((path) => `/${path}`),
      ...scopes.map(({ scope }) =>
        scope?.path
          ? `/${scope.path}`
          : scope?.type && scope.type !== 'pages'
            ? `_${scope.type}/`
            : '*',
      ),
    ],
  }
}

function hugoMetadata({ cascade, ignoreFiles, permalinks }: Stored): FileMetadata {
  const paths = listOf<Stored>(cascade)
    .filter(saysDraft)
    .map((each) => String(Object(each._target ?? each.target).path ?? '*'))
  const unread = Object.entries({ ignoreFiles, permalinks }).flatMap(([name, value]) =>
    value ? `"${name}"` : [],
  )
  return {
    drafts: paths.flatMap((path) => [path, `${path}.*`]),
    problem: unread.length > 0 ? `has ${unread.join(' and ')}, which is not read` : undefined,
  }
}

/** Eleventy's data is for its folder if it has that one's name, and else for the file of its own name. */
function patternFor(file: string): string {
  const [folder, stem] = [folderOf(file), stemOf(file).replace(/\.11tydata.*/, '')]
  return `/${folder}${stem === stemOf(folder) || file.includes('.meta.') ? '*' : `${stem}.*`}`
}

/** Code is not run, so only what it says in plain values is known. */
function codeMetadata(file: string, code: string): FileMetadata {
  const lists = Array.from(
    code.matchAll(/srcExclude:\s*\[(?:'[^'\n]*'|"[^"\n]*"|[^\]])*|ignores\.add\([^)]*/g),
    String,
  ).join()
  const patterns = Array.from(lists.matchAll(/(['"`])(.+?)\1/g), ([, , pattern = '']) => pattern)
  const marksDrafts =
    file.includes('.11tydata.') && /\bdraft['"]?: *true|\bpermalink['"]?: *false/.test(code)
  return {
    drafts: marksDrafts ? [patternFor(file)] : fromBeside(file, patterns),
    problem: /draft|exclude|ignore/i.test(code)
      ? 'is code, which is not run. If it marks drafts, check that they are not published'
      : undefined,
  }
}

export function dataMetadata(file: string, data: unknown): FileMetadata {
  if (!isRecord(data)) return {}
  const { label, position } = data
  if (!file.includes('_category_.')) return saysDraft(data) ? { drafts: [patternFor(file)] } : {}
  return {
    listed: [
      {
        path: folderOf(file),
        title: label ? String(label) : undefined,
        sort: typeof position === 'number' ? Math.round(position) : undefined,
      },
    ],
  }
}

export function settingsMetadata(file: string, text: string): FileMetadata {
  if (file.endsWith('.eleventyignore')) return { drafts: fromBeside(file, linesOf(text)) }
  if (/\.[cm]?[jt]s$/.test(file)) return codeMetadata(file, text)
  // MkDocs's tags and Jekyll's anchors mean nothing here.
  const data = file.endsWith('.toml')
    ? parseToml(text)
    : parseYaml(text.replace(/(?<=[:-] +)(?:!!?[\w/:.]+|[&*]\w+(?= *$))|^\s*<<:.*/gm, ''), {
        mayRepeatKeys: true,
      })
  const metadata = file.includes('mkdocs.')
    ? mkDocsMetadata
    : file.startsWith('_config.')
      ? jekyllMetadata
      : file.startsWith('../')
        ? hugoMetadata
        : undefined
  return metadata ? metadata(Object(data)) : dataMetadata(file, data)
}
