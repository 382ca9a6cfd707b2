/** `flexedge sync`. It runs on Node, and reaches the site by its routes alone. */
import type { CommandContext, CommandOutput, ModuleCommand } from 'flexedge/module'
import type { SyncStatus } from './link.ts'

function describe(status: SyncStatus): CommandOutput {
  const { link, running, error, warning, finished, pages, problems, notes } = status
  return {
    data: status,
    failed: error !== null || problems.length > 0,
    text: [
      link
        ? `${link.repository} ${link.branch}:/${link.folder} → ${link.path}`
        : 'No repository is linked.',
      ...[...notes, ...problems].map(({ file, message }) => `${file}: ${message}`),
      error ?? warning,
      link &&
        `Pages: ${pages}. ${running ? 'The sync is not finished, and the site goes on with it.' : `Synced at ${finished}.`}`,
    ],
  }
}

/** Each poll also moves the sync along. */
async function follow({ call, progress }: CommandContext): Promise<CommandOutput> {
  for (; ; await new Promise((resume) => setTimeout(resume, 300))) {
    const status = await call<SyncStatus>('GET', '/sync')
    if (!status.running || status.error) return describe(status)
    progress(`Syncing: ${status.pages} pages so far`)
  }
}

async function run(ctx: CommandContext): Promise<CommandOutput> {
  const { args, options, call } = ctx
  const [action = 'now', repository] = args
  if (
    !['now', 'status', 'link', 'branches', 'unlink'].includes(action) ||
    ['link', 'branches'].includes(action) !== (repository !== undefined)
  ) {
    throw ctx.usageError(
      'Expected: sync, sync status, sync link OWNER/REPO, sync branches OWNER/REPO, or sync unlink',
    )
  }
  if (action === 'branches') {
    const data = await call<{ branches: string[] }>(
      'GET',
      `/sync/branches?${new URLSearchParams({ repository: repository ?? '' })}`,
    )
    return { data, text: data.branches }
  }
  const { branch = 'main', folder, at: path, template, tags, keys, exclude, overwrite } = options
  if (action === 'unlink') await call('DELETE', '/sync/link')
  if (action === 'link')
    await call('PUT', '/sync/link', {
      repository,
      branch,
      folder,
      path,
      template,
      tags,
      keys,
      exclude,
    })
  if (action === 'now' || (action === 'link' && overwrite))
    await call('POST', '/sync', { overwrite })
  return action === 'status' ? describe(await call('GET', '/sync')) : follow(ctx)
}

export default {
  usage: 'sync [status | link OWNER/REPO | branches OWNER/REPO | unlink]',
  summary: 'Sync pages from GitHub now, or manage the linked repository',
  examples: [
    'sync link acme/manual --branch live --folder docs --at /docs/',
    'sync link acme/blog --template post --keys author:byline',
    'sync link acme/notes --tags h1:h2 --exclude Templates/',
    'sync',
    'sync --overwrite',
    'sync status',
    'sync branches acme/manual',
    'sync unlink',
  ],
  args: [0, 2],
  options: {
    overwrite: { type: 'boolean', help: 'Replace pages that were edited since the last sync' },
    branch: {
      type: 'string',
      value: 'NAME',
      help: 'With link: the branch to sync. The default is main',
    },
    folder: {
      type: 'string',
      value: 'DIR',
      help: 'With link: the folder to sync. The default is the whole repository',
    },
    at: {
      type: 'string',
      value: 'PATH',
      help: 'With link: the path of the page that the folder becomes. The default is /',
    },
    template: {
      type: 'string',
      value: 'NAME',
      help: 'With link: the template for Markdown files that name none',
    },
    tags: {
      type: 'string',
      multiple: true,
      value: 'MAP',
      help: 'With link: replace HTML tags with others, such as h1:h2,strong:b',
    },
    keys: {
      type: 'string',
      multiple: true,
      value: 'MAP',
      help: 'With link: map front matter keys to fields, such as author:byline. "layout:" ignores that key',
    },
    exclude: {
      type: 'string',
      multiple: true,
      value: 'PATTERN',
      help: 'With link: skip the files that match, such as Templates/ or "*.de.md"',
    },
  },
  missing: 'This site has no sync. Add it: createWorker({ modules: [githubSync] })',
  run,
} satisfies ModuleCommand
