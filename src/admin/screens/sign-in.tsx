import type { JSX } from 'preact'
import type { Session } from '../../core/protocol/users.ts'
import { saveAll } from '../editing/open.ts'
import { api } from '../state/api.ts'
import { notify } from '../state/notices.ts'
import { route } from '../state/route.ts'
import { session, signIn, signOut } from '../state/session.ts'
import { askForm, Dialog } from '../ui/dialog.tsx'
import { Card, NewPassword } from '../ui/entrance.tsx'
import { Form, Input } from '../ui/form.tsx'
import { useLoad } from '../ui/load.tsx'

const PasswordForm = (): JSX.Element => (
  <Form
    action="Sign in"
    submit={({ text }) =>
      signIn('/session', { email: text('email'), password: text('password') }).then(saveAll)
    }
  >
    <Input
      required
      label="Email"
      name="email"
      type="email"
      autocomplete="username"
      defaultValue={session.value.user?.email}
    />
    <Input
      required
      label="Password"
      name="password"
      type="password"
      autocomplete="current-password"
    />
  </Form>
)

/** The link leaves the address bar and the history. */
const redeem = (secret: string | undefined, password?: string): Promise<void> =>
  signIn('/session/link', { secret, password }).then(() => location.replace('#/'))

function ByLink({ secret }: { secret: string | undefined }): JSX.Element {
  const { error } = useLoad(() => redeem(secret), [secret])
  return (
    <Card title="Signing in">
      {error && (
        <>
          <p class="error" role="alert">
            {error}
          </p>
          <a href="#/">Continue without the link</a>
        </>
      )}
    </Card>
  )
}

async function askForReset(): Promise<void> {
  const input = <Input required label="Email" name="email" type="email" autocomplete="username" />
  await askForm('Reset your password', 'Send a link', input, async ({ text }) => {
    await api('POST', '/session/reset', { email: text('email') })
    notify('If this address has an account, a link is on its way.')
  })
}

export function Entrance(): JSX.Element {
  const [name, secret] = route.value
  if (name === 'sign-in') return <ByLink secret={secret} />
  if (name === 'welcome') {
    return (
      <Card title="Choose a password">
        <Form action="Sign in" submit={({ text }) => redeem(secret, text('password'))}>
          <NewPassword />
        </Form>
        <a href="#/">Sign in, or ask for a new link</a>
      </Card>
    )
  }
  return (
    <Card title="Sign in">
      <PasswordForm />
      {session.value.canReset ? (
        <div>
          <button type="button" onClick={askForReset}>
            Forgot your password?
          </button>
        </div>
      ) : (
        <p class="notes">Forgot your password? An admin can send you a link.</p>
      )}
    </Card>
  )
}

/** Above the editor, which keeps all that was typed. */
export const SignInAgain = (): JSX.Element => (
  <Dialog title="Sign in again">
    <div class="stack">
      <p>Your session has ended. Your edits are kept, and are saved as soon as you are back.</p>
      <PasswordForm />
    </div>
  </Dialog>
)

export async function changePassword(): Promise<void> {
  const fields = (
    <>
      {session.value.user?.hasPassword && (
        <Input
          required
          label="Current password"
          name="current"
          type="password"
          autocomplete="current-password"
        />
      )}
      <NewPassword />
    </>
  )
  await askForm('Change password', 'Change', fields, async ({ text }) => {
    session.value = await api<Session>('PUT', '/session/password', {
      current: text('current'),
      password: text('password'),
    })
    notify('Your password is changed, and you are signed out everywhere else.')
  })
}

/** The page that sent them to sign in. */
function cameFrom(): string {
  const page = URL.parse(document.referrer)
  return page?.origin === location.origin && !page.pathname.startsWith('/admin') ? page.href : '/'
}

/** For users who may see restricted content, but not edit. */
export const Visitor = (): JSX.Element => (
  <Card title="You are signed in">
    <p>
      As {session.value.user?.email}, you can see the parts of <a href={cameFrom()}>the site</a>{' '}
      that are meant for you.
    </p>
    <div class="actions">
      <button type="button" onClick={changePassword}>
        Change password
      </button>
      <button type="button" onClick={signOut}>
        Sign out
      </button>
    </div>
  </Card>
)
