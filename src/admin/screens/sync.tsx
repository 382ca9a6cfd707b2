import type { JSX } from 'preact'
import { useEffect } from 'preact/hooks'
import type { SyncLink, SyncStatus } from '../../protocol/operations.ts'
import { templateOptions } from '../pages/commands.tsx'
import { api } from '../state/api.ts'
import { refreshPages } from '../state/pages.ts'
import { session } from '../state/session.ts'
import { askForm, confirm } from '../ui/dialog.tsx'
import { Input } from '../ui/form.tsx'
import { useLoad, usePolling } from '../ui/load.tsx'
import { plural } from '../ui/screen.tsx'
import { showTime } from '../ui/time.ts'

async function editLink(old: SyncLink | null): Promise<void> {
  const input = (
    <Input
      required
      label="Repository"
      name="repository"
      placeholder="owner/name"
      defaultValue={old?.repository}
    />
  )
  const found = await askForm('Link a repository', 'Next', input, async ({ text }) => {
    const repository = text('repository').trim()
    return {
      repository,
      ...(await api<{ branches: string[] }>(
        'GET',
        `/sync/branches?${new URLSearchParams({ repository })}`,
      )),
    }
  })
  if (!found) return
  const { repository, branches } = found
  const fields = (
    <>
      <Input
        label="Branch"
        name="branch"
        options={branches.map((name) => [name, name])}
        defaultValue={old?.branch ?? 'main'}
      />
      <Input
        label="Folder"
        name="folder"
        defaultValue={old?.folder}
        notes="Leave it empty for the whole repository."
      />
      <Input
        required
        label="The page that it becomes"
        name="path"
        defaultValue={old?.path ?? '/docs/'}
      />
      <Input
        label="Template, where a file names none"
        name="template"
        options={templateOptions()}
        defaultValue={old?.template}
      />
    </>
  )
  await askForm(`Link ${repository}`, 'Link and sync', fields, ({ text }) =>
    api('PUT', '/sync/link', {
      repository,
      tags: old?.tags,
      branch: text('branch'),
      folder: text('folder'),
      path: text('path'),
      template: text('template'),
    }),
  )
}

async function overwrite(): Promise<void> {
  const warning = (
    <p>
      Pages that were edited here are replaced by their files. Their history keeps what they were.
    </p>
  )
  if (await confirm('Overwrite edited pages?', 'Overwrite', warning))
    await api('POST', '/sync', { overwrite: true })
}

export function SyncPanel(): JSX.Element | null {
  const sync = useLoad(() => api<SyncStatus>('GET', '/sync'), [])
  usePolling(sync, sync.value?.running === true && 1_000)
  useEffect(() => void refreshPages(), [sync.value?.finished])
  if (!sync.value) return null
  const { link, running, error, finished, pages, problems } = sync.value
  const isAdmin = session.value.scope === 'admin'
  const button = (label: string, run: () => Promise<unknown>): JSX.Element => (
    <button type="button" onClick={() => run().then(sync.reload)}>
      {label}
    </button>
  )
  return (
    <>
      <div class="heading">
        <h2>GitHub sync</h2>
        {isAdmin && link && button('Unlink', () => api('DELETE', '/sync/link'))}
        {isAdmin && button(link ? 'Change…' : 'Link a repository…', () => editLink(link))}
        {problems.length > 0 && button('Overwrite…', overwrite)}
        {link && button('Sync now', () => api('POST', '/sync', {}))}
      </div>
      {link ? (
        <ul class="entries">
          <li>
            <span>
              {link.repository}{' '}
              <small>
                {link.branch}:/{link.folder} → {link.path} · {plural(pages, 'page')}
              </small>
            </span>
            <b class="badge" role="status">
              {running ? 'Syncing…' : `Synced on ${showTime(finished ?? '')}`}
            </b>
          </li>
          {error && <li class="error">{error}</li>}
          {problems.map(({ file, message }) => (
            <li key={file}>
              <span>
                {file} <span class="error">{message}</span>
              </span>
            </li>
          ))}
        </ul>
      ) : (
        <p class="empty card">No repository is linked.</p>
      )}
    </>
  )
}
