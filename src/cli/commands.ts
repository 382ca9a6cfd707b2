import type { CommandOption } from '../core/protocol/command.ts'
import type { CommandLine, CommandResult } from './command-line.ts'
import { READING } from './command-line.ts'

export const OPTIONS = {
  json: { type: 'boolean', help: 'Print the result as JSON' },
  url: {
    type: 'string',
    value: 'URL',
    help: 'The site. By default FLEXEDGE_URL, or else http://localhost:8787',
  },
  env: {
    type: 'string',
    value: 'NAME',
    help: 'The site that "deploy --env NAME" made. With --env=, the one that a plain deploy made',
  },
  token: {
    type: 'string',
    value: 'TOKEN',
    help: 'By default FLEXEDGE_TOKEN, or else the one in .dev.vars, or that deploy has saved',
  },
  live: {
    type: 'boolean',
    help: 'Instead, try the CDN, purges and image sizes, by default of the site that was deployed from here. It waits for cron',
  },
  'dry-run': { type: 'boolean', help: 'List what would change, and change nothing' },
  all: {
    type: 'boolean',
    help: "Also the trash, users, API tokens and private modules' tables. Keep the file secret",
  },
  at: {
    type: 'string',
    value: 'PATH',
    help: 'The page that the source becomes. By default /',
  },
  items: { type: 'boolean', help: 'Markdown: make the files items of the one page --at' },
  template: {
    type: 'string',
    value: 'NAME',
    help: 'For Markdown files that name none, or for the rows of one table',
  },
  tags: {
    type: 'string',
    multiple: true,
    value: 'MAP',
    help: 'Markdown: tag mappings, such as h1:h2,strong:b',
  },
  keys: {
    type: 'string',
    multiple: true,
    value: 'MAP',
    help: 'Front matter or columns to fields, such as author:byline. "layout:" passes one over',
  },
  exclude: {
    type: 'string',
    multiple: true,
    value: 'PATTERN',
    help: 'Leave out files or tables, such as Templates/ or "*.de.md"',
  },
  'skip-bad': {
    type: 'boolean',
    help: 'Leave out and report the files that cannot be read, and the pages that the site refuses',
  },
  dates: {
    type: 'string',
    value: 'dmy|mdy',
    help: 'Tables: whether 03/04/2026 has its day or its month first',
  },
  decimal: {
    type: 'string',
    value: 'point|comma',
    help: 'Tables: the decimal mark in a number such as 1,234',
  },
  delimiter: {
    type: 'string',
    value: 'CHAR',
    help: 'CSV: the separator, or "tab". By default it is detected',
  },
  header: {
    type: 'string',
    value: 'ROW',
    help: "CSV and Excel: the row with the columns' names, or 0. By default it is detected",
  },
  download: {
    type: 'boolean',
    help: 'WordPress: fetch from the old site the files that the uploads folder lacks',
  },
  choices: {
    type: 'string',
    value: 'FILE',
    help: 'Tables: the file of choices. By default the one beside --out',
  },
  ask: { type: 'boolean', help: 'Tables: ask about each, as it does by default in a terminal' },
  yes: { type: 'boolean', help: 'Ask nothing' },
  content: {
    type: 'string',
    multiple: true,
    value: 'SOURCE',
    help: 'Markdown, tables or a WordPress export for the site to start with',
  },
  encoding: {
    type: 'string',
    value: 'NAME',
    help: 'For files that are not Unicode, such as windows-1252',
  },
  files: {
    type: 'string',
    value: 'DIR',
    help: "Where images and files are: a static folder, WordPress's uploads, or ProcessWire's site/assets/files",
  },
  languages: {
    type: 'string',
    multiple: true,
    value: 'MAP',
    help: "ProcessWire: its languages' codes, such as german:de,french:fr",
  },
  batch: { type: 'string', value: 'N', help: 'Pages in one request. By default 500' },
  out: { type: 'string', value: 'FILE', help: 'Write to a new file. By default it is printed' },
  starter: {
    type: 'string',
    value: 'NAME',
    help: 'studio, blog, docs or minimal. Without it, init asks or takes studio; with --content, minimal',
  },
  from: {
    type: 'string',
    value: 'SPEC',
    help: 'What the site depends on: a tarball or a git URL. By default what this command was installed from',
  },
  'no-install': { type: 'boolean', help: 'Do not run npm install' },
  tag: { type: 'string', multiple: true, value: 'TAG', help: 'Purge a cache tag' },
  prefix: { type: 'string', multiple: true, value: 'PATH', help: 'Purge all URLs that begin so' },
  everything: { type: 'boolean', help: 'Purge everything' },
  overwrite: {
    type: 'boolean',
    help: "With --out, replace the file. For a backup, replace modules' tables that have rows, which cannot be undone",
  },
} as const

type Run = (commandLine: CommandLine) => Promise<CommandResult | undefined>

export interface Command {
  usage: string
  summary: string
  options?: readonly (keyof typeof OPTIONS)[]
  ownOptions?: Readonly<Record<string, CommandOption>>
  /** The least and the most words besides options. */
  takes?: readonly [number, number]
  /** It hands its words to wrangler. */
  passesOn?: true
  load(): Promise<Run>
}

const SITE = ['url', 'env', 'token'] as const
const ANY = Number.POSITIVE_INFINITY

export const COMMANDS: Record<string, Command> = {
  init: {
    usage: 'init DIR',
    summary: 'Make a site from a starter, or one with your content',
    options: [
      'starter',
      'content',
      'from',
      'no-install',
      'keys',
      'files',
      'download',
      ...READING,
      'choices',
      'yes',
    ],
    takes: [0, 1],
    load: async () => (await import('./init/index.ts')).init,
  },
  dev: {
    usage: 'dev [--empty] [wrangler options]',
    summary: 'Run the site here. An empty database gets site/content.json, unless --empty',
    passesOn: true,
    load: async () => (await import('./dev.ts')).dev,
  },
  deploy: {
    usage: 'deploy [--dry-run] [--location weur|eeur|wnam|enam|apac|oc] [wrangler options]',
    summary: 'Deploy the site, and set the secrets that it lacks. --location places a new database',
    passesOn: true,
    load: async () => (await import('./deploy/index.ts')).deploy,
  },
  assets: {
    usage: 'assets',
    summary: 'Build site/assets, site/public and the editor into dist/public. Wrangler runs this',
    load: async () => (await import('./assets.ts')).assets,
  },
  check: {
    usage: 'check',
    summary: 'Check the configuration, the code, stored pages and references',
    options: ['live', ...SITE],
    load: async () => (await import('./check.ts')).check,
  },
  export: {
    usage: 'export FILE',
    summary: "Back up pages, drafts, revisions, redirects, media and modules' tables",
    options: ['all', ...SITE],
    takes: [1, 1],
    load: async () => (await import('./backup/export.ts')).exportSite,
  },
  import: {
    usage: 'import SOURCE...',
    summary:
      'Import Markdown, tables, WordPress, ProcessWire, page JSON or a backup. Run it again to resume',
    options: [
      'dry-run',
      'at',
      'items',
      'template',
      'tags',
      'keys',
      ...READING,
      'files',
      'download',
      'languages',
      'batch',
      'overwrite',
      ...SITE,
    ],
    takes: [1, ANY],
    load: async () => (await import('./import/index.ts')).importFiles,
  },
  undo: {
    usage: 'undo [ID]',
    summary: 'Take an import back, sparing later edits. Without an id, list the imports',
    options: [...SITE],
    takes: [0, 1],
    load: async () => (await import('./import/undo.ts')).undo,
  },
  generate: {
    usage: 'generate SOURCE...',
    summary:
      "Write TypeScript templates for tables, WordPress, Markdown, or ProcessWire's fields and templates",
    options: ['out', 'overwrite', 'choices', 'ask', 'yes', ...READING],
    takes: [1, ANY],
    load: async () => (await import('./generate.ts')).generate,
  },
  redirects: {
    usage: 'redirects [FILE.csv]',
    summary:
      'Import redirects from lines of old address, new address and status. Without a file, list them',
    options: ['encoding', ...SITE],
    takes: [0, 1],
    load: async () => (await import('./redirects.ts')).redirects,
  },
  purge: {
    usage: 'purge [PATH...]',
    summary: 'Purge pages from the caches',
    options: ['tag', 'prefix', 'everything', ...SITE],
    takes: [0, ANY],
    load: async () => (await import('./maintenance.ts')).purge,
  },
  reindex: {
    usage: 'reindex',
    summary: 'Rebuild search, selector and reference rows',
    options: [...SITE],
    load: async () => (await import('./maintenance.ts')).reindex,
  },
}

/** All that a command takes, by name. */
export const optionsOf = ({
  options = [],
  ownOptions,
  passesOn,
}: Command): Record<string, CommandOption> => ({
  ...ownOptions,
  ...Object.fromEntries(options.map((name) => [name, OPTIONS[name]])),
  ...(!passesOn && { json: OPTIONS.json }),
})

function table(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length))
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n')
}

export const generalHelp = (
  ofModules: readonly [name: string, summary: string][],
): string => `Usage: flexedge COMMAND [options]

${table([...Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary] as const), ...ofModules])}

"flexedge COMMAND --help" has its options. The exit code is 0 for success, 1 for a failure or a
finding, and 2 for a wrong call.`

export function commandHelp(command: Command): string {
  const { usage, summary } = command
  const rows = Object.entries(optionsOf(command)).map(
    ([option, { value = '', help }]) => [`--${option} ${value}`, help] as const,
  )
  return `Usage: flexedge ${usage}\n\n${summary}.\n\n${table(rows)}`.trim()
}
