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
  summary: 'Sync pages from GitHub now, or manage the link',
  args: [0, 2],
  options: {
    overwrite: { type: 'boolean', help: 'Replace pages that were edited since the last sync' },
    branch: { type: 'string', value: 'NAME', help: 'link: by default main' },
    folder: { type: 'string', value: 'DIR', help: 'link: by default the whole repository' },
    at: {
      type: 'string',
      value: 'PATH',
      help: 'link: the page that the folder becomes. By default /',
    },
    template: { type: 'string', value: 'NAME', help: 'link: for Markdown files that name none' },
    tags: {
      type: 'string',
      multiple: true,
      value: 'MAP',
      help: 'link: tag mappings, such as h1:h2,strong:b',
    },
    keys: {
      type: 'string',
      multiple: true,
      value: 'MAP',
      help: 'link: front matter to fields, such as author:byline. "layout:" passes one over',
    },
    exclude: {
      type: 'string',
      multiple: true,
      value: 'PATTERN',
      help: 'link: leave out files, such as Templates/ or "*.de.md"',
    },
  },
  missing: 'This site has no sync. Add it: createWorker({ modules: [githubSync] })',
  run,
} satisfies ModuleCommand
