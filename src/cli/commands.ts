import type { CommandOption } from '../core/protocol/command.ts'
import type { CommandLine, CommandResult } from './command-line.ts'
import { READING } from './command-line.ts'
import { OPTIONS } from './options.ts'

type Run = (commandLine: CommandLine) => Promise<CommandResult | undefined>

export interface Command {
  usage: string
  summary: string
  /** More sentences for its own help. */
  description?: string
  /** What follows `flexedge` in each. Together they should show every option. */
  examples?: readonly string[]
  /** Released names of options, which still work but are not in the help, each with today's. */
  renamed?: Readonly<Record<string, keyof typeof OPTIONS>>
  options?: readonly (keyof typeof OPTIONS)[]
  ownOptions?: Readonly<Record<string, CommandOption>>
  /** The minimum and maximum number of arguments besides options. */
  argCount?: readonly [number, number]
  /** It passes its arguments to wrangler. */
  passesOn?: true
  load(): Promise<Run>
}

const SITE = ['url', 'env', 'token'] as const
const ANY = Number.POSITIVE_INFINITY

export const COMMANDS: Record<string, Command> = {
  init: {
    usage: 'init DIR',
    summary: 'Create a site from a starter, or from your own content',
    examples: [
      'init my-site',
      'init my-site --starter blog --yes',
      'init my-site --content posts/',
      'init my-site --from ./flexedge-0.1.0.tgz --no-install',
    ],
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
    argCount: [0, 1],
    load: async () => (await import('./init/index.ts')).init,
  },
  dev: {
    usage: 'dev [--empty] [wrangler options]',
    summary: 'Run the site locally',
    description: 'An empty database gets site/content.json. Any other options go to wrangler dev.',
    examples: ['dev', 'dev --empty --port 8788'],
    ownOptions: { empty: { type: 'boolean', help: 'Do not load the first content' } },
    passesOn: true,
    load: async () => (await import('./dev.ts')).dev,
  },
  deploy: {
    usage: 'deploy [--dry-run] [--location REGION] [wrangler options]',
    summary: 'Deploy the site to Cloudflare, and set the secrets that it lacks',
    description: 'Any other options go to wrangler deploy.',
    examples: ['deploy --dry-run', 'deploy --location weur', 'deploy --env staging'],
    ownOptions: {
      'dry-run': { type: 'boolean', help: 'Build the worker, and upload nothing' },
      location: {
        type: 'string',
        value: 'REGION',
        help: 'Where to create a new database: weur, eeur, wnam, enam, apac or oc',
      },
    },
    passesOn: true,
    load: async () => (await import('./deploy/index.ts')).deploy,
  },
  assets: {
    usage: 'assets',
    summary: 'Build site/assets, site/public and the editor into dist/public',
    description: 'Wrangler runs this as the build command, so you rarely need to.',
    examples: ['assets'],
    load: async () => (await import('./assets.ts')).assets,
  },
  check: {
    usage: 'check',
    summary: 'Check the configuration, the code, stored pages and references',
    description:
      "It lists missing configuration, the mappings, failing jobs, modules' problems, pages that no longer fit the code, broken references and warnings about the code. It renders one page of each template, and estimates what a crawl of the site costs.",
    examples: ['check', 'check --env staging --json', 'check --live'],
    options: ['live', ...SITE],
    load: async () => (await import('./check.ts')).check,
  },
  export: {
    usage: 'export FILE',
    summary: "Back up pages, drafts, revisions, redirects, media and modules' tables",
    examples: [
      'export site.jsonl',
      'export site.jsonl --all',
      'export site.jsonl --url https://example.com --token "$TOKEN"',
    ],
    options: ['all', ...SITE],
    argCount: [1, 1],
    load: async () => (await import('./backup/export.ts')).exportSite,
  },
  import: {
    usage: 'import SOURCE...',
    summary: 'Import Markdown, tables, WordPress, ProcessWire, page JSON or a backup',
    description: 'Run the same command again to resume an interrupted import.',
    examples: [
      'import docs/ --at /docs/ --dry-run',
      'import posts/ --template post --keys author:byline --tags h1:h2',
      'import notes/ --exclude "*.de.md" --skip-bad',
      'import intro.md setup.md --blocks --at /guide/',
      'import products.csv --delimiter ";" --header 2 --encoding windows-1252',
      'import orders.csv --dates dmy --decimal comma --batch 100',
      'import wordpress.xml --files uploads/ --download',
      'import pages.json --languages german:de',
      'import site.jsonl --overwrite',
    ],
    renamed: { items: 'blocks' },
    options: [
      'dry-run',
      'at',
      'blocks',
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
    argCount: [1, ANY],
    load: async () => (await import('./import/index.ts')).importFiles,
  },
  undo: {
    usage: 'undo [ID]',
    summary: 'Undo an import, and keep later edits',
    description: 'Without an id, it lists the imports.',
    examples: ['undo', 'undo 3'],
    options: [...SITE],
    argCount: [0, 1],
    load: async () => (await import('./import/undo.ts')).undo,
  },
  generate: {
    usage: 'generate SOURCE...',
    summary: 'Generate TypeScript templates for content that you want to import',
    description:
      "It reads tables, a WordPress export, Markdown, or ProcessWire's fields and templates.",
    examples: [
      'generate products.csv --out site/products.ts',
      'generate shop.xlsx --ask',
      'generate shop.xlsx --choices site/shop.choices.json',
    ],
    options: ['out', 'overwrite', 'choices', 'ask', 'yes', ...READING],
    argCount: [1, ANY],
    load: async () => (await import('./generate.ts')).generate,
  },
  redirects: {
    usage: 'redirects [FILE.csv]',
    summary: 'Import redirects from a CSV file, or list them',
    description:
      'Each line has the old address, the new address and an optional status. Without a file, it prints all redirects as CSV.',
    examples: ['redirects old-site.csv', 'redirects > redirects.csv'],
    options: ['encoding', ...SITE],
    argCount: [0, 1],
    load: async () => (await import('./redirects.ts')).redirects,
  },
  purge: {
    usage: 'purge [PATH...]',
    summary: 'Purge pages from the caches',
    description: 'It waits until the purge is done.',
    examples: [
      'purge /about/ /contact/',
      'purge --prefix /blog/',
      'purge --tag weather',
      'purge --everything',
    ],
    options: ['tag', 'prefix', 'everything', ...SITE],
    argCount: [0, ANY],
    load: async () => (await import('./maintenance.ts')).purge,
  },
  reindex: {
    usage: 'reindex',
    summary: 'Rebuild the index for search, selectors and references',
    description: 'It waits until all pages are indexed.',
    examples: ['reindex'],
    options: [...SITE],
    load: async () => (await import('./maintenance.ts')).reindex,
  },
}

/** All options of a command, by name. */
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

Run "flexedge COMMAND --help" for a command's options and examples. The exit code is 0 for success,
1 for a failure or a problem that was found, and 2 for incorrect usage.`

export function commandHelp(command: Command): string {
  const { usage, summary, description, examples = [] } = command
  const rows = Object.entries(optionsOf(command)).map(
    ([option, { value = '', help }]) => [`--${option} ${value}`, help] as const,
  )
  return [
    `Usage: flexedge ${usage}`,
    `${summary}.`,
    description,
    table(rows),
    examples.length > 0 &&
      ['Examples:', ...examples.map((each) => `  npx flexedge ${each}`)].join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n')
}
