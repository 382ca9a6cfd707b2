import type { JSX } from 'preact'
import { useRef, useState } from 'preact/hooks'
import type { Redirect, SavedRedirects } from '../../core/protocol/redirects.ts'
import type { Column } from '../../core/protocol/screens.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { own } from '../../core/utils/json.ts'
import { choosePage } from '../picker/picker.tsx'
import { ApiError, api } from '../state/api.ts'
import { notify, report } from '../state/notices.ts'
import { ask, askForm, confirm } from '../ui/dialog.tsx'
import { Input } from '../ui/form.tsx'
import { Loaded, useLoad } from '../ui/load.tsx'
import { Screen } from '../ui/screen.tsx'
import { Table } from '../ui/table.tsx'

const COLUMNS: Column[] = [
  { name: 'from', label: 'Old address', type: 'text' },
  { name: 'to', label: 'Leads to', type: 'text' },
  { name: 'status', label: 'Kind', type: 'text' },
]

const PER_SCREEN = 50

const KINDS = { 301: 'Moved permanently (301)', 302: 'Moved temporarily (302)', 410: 'Gone (410)' }

const kindOf = (status: number): string => own<string>(KINDS, String(status)) ?? String(status)

const showLines = (title: string, lines: readonly string[]): Promise<unknown> =>
  ask(title, () => <p class="lines">{lines.join('\n')}</p>)

async function edit(old?: Redirect): Promise<void> {
  const statuses = [...new Set([301, 302, 410, old?.status ?? 301])]
  async function pick({ currentTarget }: Event): Promise<void> {
    const input = (currentTarget as HTMLButtonElement).form?.elements.namedItem(
      'to',
    ) as HTMLInputElement
    input.value = (await choosePage('Lead to a page'))?.path ?? input.value
  }
  const fields = (
    <>
      <Input
        required
        label="Old address"
        name="from"
        defaultValue={old?.from}
        notes="Such as /old.html or /index.php?id=3. /old/* stands for all below /old/."
      />
      <Input
        label="Leads to"
        name="to"
        defaultValue={old?.to ?? ''}
        notes="A page, which it follows when that moves, or any address. /new/* keeps the rest of the old address."
      />
      <div>
        <button type="button" onClick={pick}>
          Choose a page
        </button>
      </div>
      <Input
        label="Kind"
        name="status"
        options={statuses.map((status) => [String(status), kindOf(status)])}
        defaultValue={String(old?.status)}
      />
    </>
  )
  const saved = await askForm(
    old ? 'Edit the redirect' : 'New redirect',
    'Save',
    fields,
    ({ text }) =>
      api<Redirect & Pick<SavedRedirects, 'notes'>>('POST', '/redirects', {
        from: text('from'),
        to: text('to') || null,
        status: Number(text('status')),
      }),
  )
  if (!saved) return
  // A save under the same old address has replaced it already.
  if (old)
    await api('DELETE', `/redirects/${old.id}`).catch(
      (error) => error.status === 404 || Promise.reject(error),
    )
  const notes = saved.notes
    .map(({ message }) => message)
    .filter((note) => !(old && note.includes(`from ${old.from} to`)))
  if (notes.length > 0) await showLines('The redirect is saved', notes)
}

async function importCsv(file: File): Promise<void> {
  const { atLine, readRedirects } = await import('../../importers/shared/redirects-csv.ts')
  let rows: ReturnType<typeof readRedirects> = []
  try {
    rows = readRedirects(new Uint8Array(await file.arrayBuffer()))
    const { saved, notes } = await api<SavedRedirects>('POST', '/redirects/import', {
      redirects: rows.map(({ redirect }) => redirect),
    })
    if (notes.length > 0)
      void showLines(
        `Redirects saved: ${saved}`,
        notes.map((note) => atLine(rows, note)),
      )
    else notify(`Redirects saved: ${saved}`)
  } catch (error) {
    const issues =
      error instanceof ApiError
        ? error.issues.map((issue) => atLine(rows, issue))
        : [`${file.name} ${messageOf(error)}`]
    await showLines('Nothing was imported', issues.length > 0 ? issues : [messageOf(error)])
  }
}

async function remove({ id, from }: Redirect): Promise<void> {
  if (
    await confirm(
      'Delete the redirect?',
      'Delete',
      <p>Visitors to {from} will no longer be sent on.</p>,
    )
  )
    await api('DELETE', `/redirects/${id}`)
}

export function Redirects(): JSX.Element {
  const [q, setQuery] = useState('')
  const [after, setAfter] = useState('')
  const input = useRef<HTMLInputElement>(null)
  const found = useLoad(
    () =>
      api<{ records: Redirect[]; next: string | null }>(
        'GET',
        `/redirects?${new URLSearchParams({ q, after, limit: String(PER_SCREEN) })}`,
      ),
    [q, after],
    q ? 200 : 0,
  )
  const run = (task: Promise<void>): Promise<void> => task.catch(report).finally(found.reload)

  const tools = (
    <>
      <button
        type="button"
        title="Lines of old address, new address and status"
        onClick={() => input.current?.click()}
      >
        Import CSV
      </button>
      <input
        ref={input}
        hidden
        type="file"
        accept=".csv,.tsv,.txt"
        onChange={({ currentTarget }) => {
          const [file] = currentTarget.files ?? []
          if (file) void run(importCsv(file))
          currentTarget.value = ''
        }}
      />
      <button type="button" class="primary" onClick={() => run(edit())}>
        New redirect
      </button>
    </>
  )

  return (
    <Screen title="Redirects" tools={tools}>
      <input
        type="search"
        aria-label="Search redirects"
        placeholder="Search by address"
        value={q}
        onInput={(event) => {
          setQuery(event.currentTarget.value)
          setAfter('')
        }}
      />
      <Loaded load={found}>
        {({ records, next }) => (
          <>
            {records.length === 0 ? (
              <p class="empty card">
                No redirects. A page that you move or rename needs none: its old address follows it.
              </p>
            ) : (
              <Table
                label="Rows of Redirects"
                columns={COLUMNS}
                rows={records.map(({ id, from, to, status, isBroken }) => ({
                  id,
                  from,
                  to: isBroken ? `${to} (this page is unpublished, concealed or gone)` : to,
                  status: kindOf(status),
                }))}
                commandsFor={(row) => {
                  const redirect = records.find(({ id }) => id === row.id) as Redirect
                  return [
                    [
                      { label: 'Edit…', icon: 'pencil', run: () => run(edit(redirect)) },
                      { label: 'Delete…', icon: 'trash', run: () => run(remove(redirect)) },
                    ],
                  ]
                }}
              />
            )}
            {(next || after) && (
              <div class="actions">
                <button type="button" disabled={!after} onClick={() => setAfter('')}>
                  Newest
                </button>
                <button type="button" disabled={!next} onClick={() => setAfter(next ?? '')}>
                  Older
                </button>
              </div>
            )}
          </>
        )}
      </Loaded>
    </Screen>
  )
}
