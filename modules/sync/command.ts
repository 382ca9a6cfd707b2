/** `flexedge sync`. It runs on Node, and reaches the site by its routes alone. */
import type { SyncStatus } from './link.ts'

/** What the command line lends it. */
interface Tools {
  words: string[]
  options: Partial<Record<string, unknown>>
  call<Result>(method: string, path: string, body?: object): Promise<Result>
  progress(text: string): void
  usageError(message: string): Error
}

interface Result {
  data: unknown
  text: (string | null)[]
  failed?: boolean
}

function describe(status: SyncStatus): Result {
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

/** Each look also moves the sync along. */
async function follow({ call, progress }: Tools): Promise<Result> {
  for (; ; await new Promise((resume) => setTimeout(resume, 300))) {
    const status = await call<SyncStatus>('GET', '/sync')
    if (!status.running || status.error) return describe(status)
    progress(`Syncing: ${status.pages} pages so far`)
  }
}

async function run(tools: Tools): Promise<Result> {
  const { words, options, call } = tools
  const [action = 'now', repository] = words
  if (
    !['now', 'status', 'link', 'branches', 'unlink'].includes(action) ||
    ['link', 'branches'].includes(action) !== (repository !== undefined)
  ) {
    throw tools.usageError(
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
  return action === 'status' ? describe(await call('GET', '/sync')) : follow(tools)
}

export const sync = {
  usage: 'sync [status | link OWNER/REPO | branches OWNER/REPO | unlink]',
  summary: 'Sync pages from GitHub now, or manage the link',
  takes: [0, 2],
  options: ['at', 'template', 'tags', 'keys', 'exclude'],
  ownOptions: {
    overwrite: { type: 'boolean', help: 'Replace pages that were edited since the last sync' },
    branch: { type: 'string', value: 'NAME', help: 'link: by default main' },
    folder: { type: 'string', value: 'DIR', help: 'link: by default the whole repository' },
  },
  missing: 'This site has no sync. Add it: createWorker({ modules: [githubSync] })',
  run,
} as const
