import { setTimeout as wait } from 'node:timers/promises'
import type { SyncStatus } from '../protocol/operations.ts'
import { type Client, connect } from './client.ts'
import { type CommandResult, type Invocation, UsageError } from './invocation.ts'
import { progress } from './progress.ts'

function describe(status: SyncStatus): CommandResult {
  const { link, running, error, finished, pages, problems } = status
  return {
    data: status,
    failed: error !== null || problems.length > 0,
    text: [
      link
        ? `${link.repository} ${link.branch}:/${link.folder} → ${link.path}`
        : 'No repository is linked.',
      ...problems.map(({ file, message }) => `${file}: ${message}`),
      error,
      link &&
        `Pages: ${pages}. ${running ? 'The sync is not finished, and the site goes on with it.' : `Synced at ${finished}.`}`,
    ],
  }
}

/** Each look also moves the sync along. */
async function follow(client: Client): Promise<CommandResult> {
  for (; ; await wait(300)) {
    const status = await client.call<SyncStatus>('GET', '/sync')
    if (!status.running || status.error) return describe(status)
    progress(`Syncing: ${status.pages} pages so far`)
  }
}

export async function sync(invocation: Invocation): Promise<CommandResult> {
  const {
    words: [action = 'now', repository],
    options,
  } = invocation
  if (
    !['now', 'status', 'link', 'branches', 'unlink'].includes(action) ||
    ['link', 'branches'].includes(action) !== (repository !== undefined)
  ) {
    throw new UsageError(
      'Expected: sync, sync status, sync link OWNER/REPO, sync branches OWNER/REPO, or sync unlink',
    )
  }
  const client = connect(invocation)
  if (action === 'branches') {
    const data = await client.call<{ branches: string[] }>(
      'GET',
      `/sync/branches?${new URLSearchParams({ repository: repository ?? '' })}`,
    )
    return { data, text: data.branches }
  }
  const { branch = 'main', folder, at: path, template, tags, overwrite } = options
  if (action === 'unlink') await client.call('DELETE', '/sync/link')
  if (action === 'link')
    await client.call('PUT', '/sync/link', { repository, branch, folder, path, template, tags })
  if (action === 'now' || (action === 'link' && overwrite))
    await client.call('POST', '/sync', { overwrite })
  return action === 'status' ? describe(await client.call('GET', '/sync')) : follow(client)
}
