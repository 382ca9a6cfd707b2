import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { Link, Token, User } from '../../core/protocol/users.ts'
import { STAFF } from '../../core/schema/access.ts'
import { api } from '../state/api.ts'
import { notify } from '../state/notices.ts'
import { loadSession, session } from '../state/session.ts'
import { site } from '../state/site.ts'
import { ask, askForm, confirm } from '../ui/dialog.tsx'
import { Copyable, Input, type Values } from '../ui/form.tsx'
import { IconButton } from '../ui/icon.tsx'
import { Loaded, useLoad } from '../ui/load.tsx'
import { type Commands, openMenu } from '../ui/menu.tsx'
import { Screen } from '../ui/screen.tsx'
import { showTime } from '../ui/time.ts'

const SCOPES = [
  ['read', 'Read everything'],
  ['write', 'Read and edit'],
  ['admin', 'Everything, users and tokens too'],
] as const

/** Someone who is invited as a member must not become an editor because that was ticked at first. */
function untickEditor({ currentTarget: box }: { currentTarget: HTMLInputElement }): void {
  const editor = box.form?.querySelector<HTMLInputElement>('[name=roles][value=editor]')
  if (editor && box.checked && !STAFF.includes(box.value)) editor.checked = false
}

const UserFields = ({ user }: { user?: User }): JSX.Element => (
  <>
    <Input label="Name" name="name" defaultValue={user?.name} />
    <Input required label="Email" name="email" type="email" defaultValue={user?.email} />
    <fieldset class="options">
      <legend>Roles</legend>
      {site.value.roles.map((role) => (
        <label key={role}>
          <input
            type="checkbox"
            name="roles"
            value={role}
            defaultChecked={(user?.roles ?? ['editor']).includes(role)}
            onChange={user ? undefined : untickEditor}
          />{' '}
          {role}
        </label>
      ))}
    </fieldset>
    <p class="notes">
      An editor reads and changes all content, and an admin also manages users. Any other role only
      sees the pages that are meant for it.
    </p>
  </>
)

type Details = Pick<User, 'name' | 'email' | 'roles'>

const detailsIn = ({ text, list }: Values): Details => ({
  name: text('name'),
  email: text('email'),
  roles: list('roles'),
})

const showSecret = (title: string, text: string, secret: string): Promise<unknown> =>
  ask(title, () => (
    <div class="stack">
      <p>{text}</p>
      <Copyable label={title} text={secret} />
    </div>
  ))

const showLink = ({ email }: User, { url, expires, isSent }: Link): Promise<unknown> =>
  showSecret(
    'One-time link',
    `${isSent ? 'This is on its way by mail' : 'Send this'} to ${email}. It works once, until ${showTime(expires)}, and lets them choose a password.`,
    url,
  )

async function invite(): Promise<void> {
  const made = await askForm('Invite someone', 'Invite', <UserFields />, (values) =>
    api<{ user: User; link: Link }>('POST', '/users', detailsIn(values)),
  )
  if (made) await showLink(made.user, made.link)
}

async function makeToken(): Promise<void> {
  const fields = (
    <>
      <Input required label="What it is for" name="name" />
      <Input label="Permissions" name="scope" options={SCOPES} />
    </>
  )
  const made = await askForm('New API token', 'Create', fields, ({ text }) =>
    api<{ secret: string }>('POST', '/tokens', { name: text('name'), scope: text('scope') }),
  )
  if (made) await showSecret('API token', 'Copy it now: it is not shown again.', made.secret)
}

/** Those tokens end with their maker's rights. */
const tokensMadeBy = (user: User, tokens: readonly Token[]): string =>
  tokens.flatMap(({ issuer, name }) => (issuer === user.id ? `“${name}”` : [])).join(', ')

const isStaff = ({ roles }: Pick<User, 'roles'>): boolean =>
  roles.some((role) => STAFF.includes(role))

/** What a change ends. store/people/change-user.ts has the rules. */
function warningsFor(user: User, { email, roles }: Details, tokens: readonly Token[]): string[] {
  const isReaddressed =
    email.trim().toLowerCase() !== user.email && user.id !== session.value.user?.id
  const made = tokensMadeBy(user, tokens)
  return [
    (isReaddressed || (!isStaff(user) && isStaff({ roles }))) &&
      `${user.email} will be signed out, and their password will stop working. They need a new link to sign in.`,
    isStaff(user) &&
      (isReaddressed || !isStaff({ roles })) &&
      'The preview links that they have shared will stop working.',
    made &&
      (isReaddressed || !roles.includes('admin')) &&
      `Their API tokens will stop working: ${made}.`,
  ].filter((warning): warning is string => Boolean(warning))
}

async function edit(user: User, tokens: readonly Token[]): Promise<void> {
  const changed = await askForm('Edit user', 'Save', <UserFields user={user} />, async (values) => {
    const details = detailsIn(values)
    const warnings = warningsFor(user, details, tokens).map((text) => <p key={text}>{text}</p>)
    if (warnings.length > 0 && !(await confirm('Change the user?', 'Change', warnings)))
      return undefined
    return api<User>('PATCH', `/users/${user.id}`, details)
  })
  await loadSession()
  const isShutOut =
    changed?.hasPassword === false &&
    (changed.email !== user.email || (isStaff(changed) && !isStaff(user)))
  if (!isShutOut) return
  if (site.value.signInPath && !isStaff(changed))
    notify(`Changed. ${changed.email} can ask for a link on the site's account page.`)
  else await showLink(changed, await api<Link>('POST', `/users/${user.id}/link?reason=invitation`))
}

function commandsFor(user: User, tokens: readonly Token[], reload: () => void): Commands {
  const path = `/users/${user.id}`
  const made = tokensMadeBy(user, tokens)
  const remove = async (): Promise<unknown> =>
    (await confirm(
      'Delete the user?',
      'Delete',
      <p>
        {user.email} can then no longer sign in.
        {isStaff(user) && ' The preview links that they have shared will stop working.'}
        {made && ` Their API tokens will stop working: ${made}.`}
        {site.value.signInPath &&
          ' They lose all that they have bought or been given, for good. If they have a subscription, it goes on being charged.'}
      </p>,
    )) && api('DELETE', path)
  return [
    [
      { label: 'Edit…', icon: 'pencil', run: () => edit(user, tokens).then(reload) },
      {
        label: 'Make a reset link',
        icon: 'link',
        run: async () => showLink(user, await api<Link>('POST', `${path}/link`)),
      },
      {
        label: 'Sign out everywhere',
        icon: 'sign-out',
        run: () =>
          api('DELETE', `${path}/sessions`).then(() => notify(`${user.email} is signed out`)),
      },
      { label: 'Delete…', icon: 'trash', run: () => remove().then(reload) },
    ],
  ]
}

const MAX_SHOWN = 200

export function Users(): JSX.Element {
  const [q, setQuery] = useState('')
  const found = useLoad(
    () =>
      Promise.all([
        api<{ users: User[] }>(
          'GET',
          `/users?${new URLSearchParams({ q, limit: String(MAX_SHOWN) })}`,
        ),
        api<{ tokens: Token[] }>('GET', '/tokens'),
      ]),
    [q],
    q ? 200 : 0,
  )
  async function revoke({ id, name }: Token): Promise<void> {
    if (
      await confirm(
        'Revoke the token?',
        'Revoke',
        <p>Whatever uses “{name}” stops working at once.</p>,
      )
    )
      await api('DELETE', `/tokens/${id}`)
  }
  return (
    <Screen
      title="Users"
      tools={
        <button type="button" class="primary" onClick={() => invite().then(found.reload)}>
          Invite someone
        </button>
      }
    >
      <Loaded load={found}>
        {([{ users }, { tokens }]) => (
          <>
            {(q || users.length >= MAX_SHOWN) && (
              <input
                type="search"
                aria-label="Find a user"
                placeholder="Find a user"
                value={q}
                onInput={(event) => setQuery(event.currentTarget.value)}
              />
            )}
            {users.length >= MAX_SHOWN && (
              <p class="notes">These are the first {MAX_SHOWN}. Search for the others.</p>
            )}
            <ul class="entries">
              {users.map((user) => (
                <li key={user.id}>
                  <span>
                    {user.name}{' '}
                    <small>
                      {user.email}
                      {!user.hasPassword && ' · no password yet'}
                    </small>
                  </span>
                  {user.roles.map((role) => (
                    <b key={role} class="badge">
                      {role}
                    </b>
                  ))}
                  <IconButton
                    icon="more"
                    label={`Actions for ${user.email}`}
                    onClick={(event) =>
                      openMenu(event.currentTarget, commandsFor(user, tokens, found.reload))
                    }
                  />
                </li>
              ))}
            </ul>
            <div class="heading">
              <h2>API tokens</h2>
              <button type="button" onClick={() => makeToken().then(found.reload)}>
                New token
              </button>
            </div>
            {tokens.length === 0 && (
              <p class="empty card">No tokens. Make one for each script that uses the API.</p>
            )}
            <ul class="entries">
              {tokens.map((token) => (
                <li key={token.id}>
                  <span>
                    {token.name} <small>{showTime(token.created)}</small>
                  </span>
                  <b class="badge">{token.scope}</b>
                  <button type="button" onClick={() => revoke(token).then(found.reload)}>
                    Revoke…
                  </button>
                </li>
              ))}
            </ul>
          </>
        )}
      </Loaded>
    </Screen>
  )
}
