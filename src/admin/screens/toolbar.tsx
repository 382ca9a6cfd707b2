import type { JSX } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import type { SiteStatus } from '../../core/protocol/operations.ts'
import type { PageInLanguage } from '../../core/protocol/translations.ts'
import type { Link } from '../../core/protocol/users.ts'
import type { Status } from '../../core/schema/page-input.ts'
import { DAY_MS } from '../../core/utils/time.ts'
import type { Editing } from '../editing/editing.ts'
import { loadOnDemand } from '../editing/load.ts'
import { AccessBadge } from '../pages/access.tsx'
import { pageCommands, templateOptions } from '../pages/commands.tsx'
import { LanguageMenu } from '../pages/translations.tsx'
import { api } from '../state/api.ts'
import { isRegion } from '../state/pages.ts'
import { describeRule, templateNamed } from '../state/site.ts'
import { ask, askForm } from '../ui/dialog.tsx'
import { Copyable, Input } from '../ui/form.tsx'
import { IconButton } from '../ui/icon.tsx'
import { useLoad, usePolling } from '../ui/load.tsx'
import { type Commands, openMenu } from '../ui/menu.tsx'
import { fromLocal, showTime, timeZone, toLocal } from '../ui/time.ts'

const schedule = (editing: Editing): Promise<unknown> =>
  askForm(
    'Publish later',
    'Schedule',
    <Input
      required
      label="When"
      name="at"
      type="datetime-local"
      min={toLocal(Date.now())}
      defaultValue={toLocal(Date.now() + DAY_MS)}
      notes={`In the time zone ${timeZone()}. The draft will be published as it is now.`}
    />,
    (values) => editing.publish({ at: fromLocal(values.text('at')) ?? '' }),
  )

async function share(editing: Editing): Promise<void> {
  await editing.save()
  const options = [
    ['1', 'An hour'],
    ['72', 'Three days'],
    ['720', 'Thirty days'],
  ] as const
  const link = await askForm(
    'Share a preview',
    'Make a link',
    <Input label="The link works for" name="hours" options={options} defaultValue="72" />,
    (values) => api<Link>('POST', `${editing.path}/links`, { hours: Number(values.text('hours')) }),
  )
  if (!link) return
  await ask('Share a preview', () => (
    <div class="stack">
      <p>
        {editing.link.version.value
          ? `Anyone with this link sees the draft until ${showTime(link.expires)}, or until it is published or discarded.`
          : `Anyone with this link sees the page as it is now until ${showTime(link.expires)}, or until it changes. Later drafts are not shown.`}{' '}
        If the page is restricted, they also need access to it.
      </p>
      <Copyable label="Preview link" text={link.url} />
    </div>
  ))
}

async function chooseTemplate(editing: Editing): Promise<void> {
  const { template: old } = editing.content.value
  const { access = [] } = templateNamed(old) ?? {}
  const restriction = ` This template restricts the page and those below it to ${describeRule(access)}. Another may open them to everyone.`
  const select = (
    <Input
      label="Template"
      name="template"
      options={templateOptions()}
      defaultValue={old}
      notes={`Content is carried over. You are asked before any is lost.${access.length > 0 ? restriction : ''}`}
    />
  )
  const name = await askForm('Change the template', 'Change', select, ({ text }) =>
    text('template'),
  )
  const template = name !== old && templateNamed(name ?? '')
  if (template) await (await import('../convert/confirm.tsx')).applyTemplate(editing, template)
}

/** Shown from a publish until the CDN is known to have dropped the old page. */
function PurgeState(): JSX.Element {
  const status = useLoad(() => api<SiteStatus>('GET', '/status'), [])
  const queue = status.value?.lanes.find(({ name }) => name === 'purge')
  const isThrough = queue?.pending === 0
  usePolling(status, !isThrough && 1_500)
  if (isThrough) return <>Published. The site is up to date.</>
  return queue?.failures ? (
    <a href="#/status">Published, but visitors may still see the old page. Retrying…</a>
  ) : (
    <>Published. Updating the site…</>
  )
}

function SaveState({ editing, publishes }: { editing: Editing; publishes: number }): JSX.Element {
  const { isUnsaved, link } = editing
  if (isUnsaved.value && link.trouble.value)
    return <span class="error">Not saved, but kept in this browser. {link.trouble.value}</span>
  if (isUnsaved.value) return <>Saving…</>
  if (link.version.value) return <>Draft saved</>
  return publishes > 0 ? <PurgeState key={publishes} /> : <>No changes</>
}

export function Toolbar({
  editing,
  versions,
}: {
  editing: Editing
  versions: readonly PageInLanguage[]
}): JSX.Element {
  const [publishes, setPublishes] = useState(0)
  const heading = useRef<HTMLHeadingElement>(null)
  // From the tree, the whole sidebar lies before the form.
  useEffect(() => {
    if (document.activeElement?.matches('.sidebar :not(input):focus-visible'))
      heading.current?.focus()
  }, [])
  const { page } = editing.stored.value
  const { past, future } = editing.history
  const hasDraft = editing.link.version.value !== null || editing.isUnsaved.value
  const isUnpublished = page.status === 'unpublished'
  const isPage = !isRegion(page)
  // Names that run from the right must not change places.
  const path = page.path.replace(/(?<=[^\0-\u058f])\//g, '\u200e/')

  async function publish(status?: Status): Promise<void> {
    if (await editing.publish({ status })) setPublishes(publishes + 1)
  }

  const commands: Commands = [
    [
      (hasDraft || isUnpublished) && {
        label: 'Publish later…',
        icon: 'clock',
        run: () => schedule(editing),
      },
      isUnpublished &&
        isPage && { label: 'Publish as hidden', icon: 'eye-slash', run: () => publish('hidden') },
      { label: 'Share a preview…', icon: 'link', run: () => share(editing) },
      {
        label: 'History…',
        icon: 'history',
        run: async () => (await loadOnDemand()).showHistory(editing),
      },
      hasDraft && {
        label: 'Discard the draft…',
        icon: 'ban',
        run: async () => (await loadOnDemand()).discard(editing),
      },
      isPage && {
        label: 'Change the template…',
        icon: 'thumbnails',
        run: () => chooseTemplate(editing),
      },
    ],
    // Their shortcuts work in the tree alone.
    ...(isPage ? pageCommands(page) : []).map((group) =>
      group.map((command) => command && { ...command, keys: undefined }),
    ),
  ]

  return (
    <div class="toolbar">
      <h1 ref={heading} tabIndex={-1}>
        {editing.content.value.title || page.path}
      </h1>
      {isPage && page.status !== 'published' && <span class="badge">{page.status}</span>}
      {isPage && <AccessBadge page={page} />}
      {isPage &&
        (isUnpublished ? (
          <span class="path">{path}</span>
        ) : (
          <a class="path" href={encodeURI(page.path)} target="_blank" rel="noopener">
            {path}
          </a>
        ))}
      <p class="save-state" role="status">
        <SaveState editing={editing} publishes={publishes} />
      </p>
      {versions.length > 0 && <LanguageMenu page={page} versions={versions} />}
      <IconButton
        icon="reply"
        label="Undo"
        disabled={past.value.length === 0}
        onClick={() => editing.travel('undo')}
      />
      <IconButton
        icon="forward"
        label="Redo"
        disabled={future.value.length === 0}
        onClick={() => editing.travel('redo')}
      />
      <IconButton
        icon="more"
        label="Page actions"
        onClick={(event) => openMenu(event.currentTarget, commands)}
      />
      <button
        type="button"
        class="primary"
        disabled={!hasDraft && !isUnpublished}
        onClick={() => publish()}
      >
        Publish
      </button>
    </div>
  )
}
