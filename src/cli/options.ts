/** The options of Flexedge's own commands, with their help. */
export const OPTIONS = {
  json: { type: 'boolean', help: 'Print the result as JSON' },
  url: {
    type: 'string',
    value: 'URL',
    help: "The site's address. The default is FLEXEDGE_URL, or else http://localhost:8787",
  },
  env: {
    type: 'string',
    value: 'NAME',
    help: 'Use the site that "deploy --env NAME" deployed from this folder. "--env=" is the site of a plain deploy',
  },
  token: {
    type: 'string',
    value: 'TOKEN',
    help: 'The API token. The default is FLEXEDGE_TOKEN, or else ADMIN_TOKEN from .dev.vars for a local site, or the token that deploy saved for the address',
  },
  live: {
    type: 'boolean',
    help: 'Test the CDN, purges and image resizing instead, by default on the site that was deployed from this folder. It waits for the cron job',
  },
  'dry-run': { type: 'boolean', help: 'List what would change, and change nothing' },
  all: {
    type: 'boolean',
    help: 'Include the trash, users, API tokens and modules with excludeFromExport. Keep the file secret',
  },
  at: {
    type: 'string',
    value: 'PATH',
    help: 'The path of the page that the source becomes. The default is /',
  },
  blocks: {
    type: 'boolean',
    help: 'Markdown: import the files as blocks of the one page that --at names',
  },
  template: {
    type: 'string',
    value: 'NAME',
    help: "The template for Markdown files that name none, or for one table's rows",
  },
  tags: {
    type: 'string',
    multiple: true,
    value: 'MAP',
    help: 'Markdown: replace HTML tags with others, such as h1:h2,strong:b',
  },
  keys: {
    type: 'string',
    multiple: true,
    value: 'MAP',
    help: 'Map front matter keys or columns to fields, such as author:byline. "layout:" ignores that key',
  },
  exclude: {
    type: 'string',
    multiple: true,
    value: 'PATTERN',
    help: 'Skip the files or tables that match, such as Templates/ or "*.de.md"',
  },
  'skip-bad': {
    type: 'boolean',
    help: 'Skip and report files that cannot be read, and pages that the site refuses',
  },
  dates: {
    type: 'string',
    value: 'dmy|mdy',
    help: 'Tables: whether a date such as 03/04/2026 starts with the day or the month',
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
    help: 'CSV and Excel: the number of the row with the column names, or 0 for none. By default it is detected',
  },
  download: {
    type: 'boolean',
    help: 'WordPress: download files that the uploads folder lacks from the old site',
  },
  choices: {
    type: 'string',
    value: 'FILE',
    help: 'Tables: the file that stores your answers about the tables. The default is the one beside --out',
  },
  ask: {
    type: 'boolean',
    help: 'Tables: ask about each table, which is the default in a terminal',
  },
  yes: { type: 'boolean', help: 'Ask no questions, and use the defaults' },
  content: {
    type: 'string',
    multiple: true,
    value: 'SOURCE',
    help: 'Start the site with this Markdown, these tables or this WordPress export',
  },
  encoding: {
    type: 'string',
    value: 'NAME',
    help: 'The encoding of files that are not Unicode, such as windows-1252',
  },
  files: {
    type: 'string',
    value: 'DIR',
    help: "The folder with the images and files: a static folder, WordPress's uploads, or ProcessWire's site/assets/files",
  },
  languages: {
    type: 'string',
    multiple: true,
    value: 'MAP',
    help: 'ProcessWire: map its language names to codes, such as german:de,french:fr',
  },
  batch: {
    type: 'string',
    value: 'N',
    help: 'The number of pages in one request. The default is 500',
  },
  out: {
    type: 'string',
    value: 'FILE',
    help: 'Write the code to a new file instead of printing it',
  },
  starter: {
    type: 'string',
    value: 'NAME',
    help: 'The starter: studio, blog, docs or minimal. Without it, init asks or uses studio. With --content, the default is minimal',
  },
  from: {
    type: 'string',
    value: 'SPEC',
    help: 'The tarball or git URL to install Flexedge from. The default is where this command was installed from',
  },
  'no-install': { type: 'boolean', help: 'Do not run npm install' },
  tag: {
    type: 'string',
    multiple: true,
    value: 'TAG',
    help: 'Purge the pages with this cache tag',
  },
  prefix: {
    type: 'string',
    multiple: true,
    value: 'PATH',
    help: 'Purge all URLs that start with this text',
  },
  everything: { type: 'boolean', help: 'Purge the whole cache' },
  overwrite: {
    type: 'boolean',
    help: "For generate, replace the file at --out. For a backup, replace modules' tables that already have rows, which cannot be undone",
  },
} as const
