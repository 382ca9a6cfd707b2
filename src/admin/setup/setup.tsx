/** For a worker that no command has set up: the first admin, the first content, and the site's address. */

import type { JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { limits } from '../../core/config/limits.ts'
import type { SiteStatus } from '../../core/protocol/operations.ts'
import type { SeedState } from '../../core/protocol/seed.ts'
import { ApiError, api } from '../state/api.ts'
import { notify } from '../state/notices.ts'
import { route } from '../state/route.ts'
import { loadSession, session, signIn } from '../state/session.ts'
import { Card, NewPassword } from '../ui/entrance.tsx'
import { Copyable, Form, Input, type Values } from '../ui/form.tsx'
import { Loaded, useLoad } from '../ui/load.tsx'
import { FirstContent } from './first-content.tsx'
import { Dashboard, lacksSiteUrl, SiteUrl } from './site-url.tsx'

const leave = (): void => location.replace('#/')

const randomToken = (): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(32)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('')

function NewToken({ problem }: { problem: string }): JSX.Element {
  const [token] = useState(randomToken)
  return (
    <>
      <p role="alert">{problem}</p>
      <p>
        <Dashboard />, and set the secret <b>ADMIN_TOKEN</b>. This random value, made in your
        browser, will do. Keep a copy: the next step asks for it.
      </p>
      <Copyable label="A new token" text={token} />
      <div class="actions">
        <button type="button" class="primary" onClick={() => location.reload()}>
          I have set it
        </button>
      </div>
    </>
  )
}

export const TokenMissing = (): JSX.Element => (
  <Card title="The editor is closed">
    <NewToken problem="This site has no ADMIN_TOKEN, the secret that identifies its owner." />
  </Card>
)

function FirstAdmin(): JSX.Element {
  const [weakness, setWeakness] = useState<string>()

  async function create({ text }: Values): Promise<void> {
    const token = text('token').trim()
    if (/[^ -~]/.test(token))
      return setWeakness(
        `A token has to be at least ${limits.adminTokenLength} plain letters, digits or signs, and this one has other characters.`,
      )
    // At once, so that the next step shows as soon as they are signed in.
    history.replaceState(null, '', '#/setup')
    route.value = ['setup']
    try {
      await signIn(
        '/session/setup',
        { name: text('name'), email: text('email'), password: text('password') },
        { headers: { Authorization: `Bearer ${token}` } },
      )
    } catch (error) {
      if (!(error instanceof ApiError)) throw error
      if (error.status === 401) throw new Error('That is not the ADMIN_TOKEN of this site.')
      if (error.message.includes('ADMIN_TOKEN')) return setWeakness(error.message)
      if (error.status !== 409) throw error
      notify(error.message, true)
      await loadSession()
    }
  }

  return weakness ? (
    <Card title="Choose a better token">
      <NewToken problem={weakness} />
    </Card>
  ) : (
    <Card title="Set up your site">
      <p>First, create your admin account.</p>
      <Form action="Create and sign in" submit={create}>
        <Input
          required
          label="ADMIN_TOKEN"
          name="token"
          type="password"
          autocomplete="off"
          notes="The secret that was set when the site was deployed. If it is lost, set a new one in the Cloudflare dashboard."
        />
        <Input label="Your name" name="name" autocomplete="name" />
        <Input required label="Email" name="email" type="email" autocomplete="username" />
        <NewPassword />
      </Form>
    </Card>
  )
}

function Steps({ seed, status }: { seed: SeedState; status: SiteStatus }): JSX.Element | null {
  const [isContentDone, setContentDone] = useState(!seed.source)
  const isDone = isContentDone && !lacksSiteUrl(status)
  useEffect(() => void (isDone && leave()), [isDone])
  if (isDone) return null
  const goOn = (): void => setContentDone(true)
  return isContentDone ? (
    <Card title="One last step">
      <SiteUrl status={status} />
      <p class="notes">This can wait. You will find it under Status.</p>
      <div class="actions">
        <button type="button" class="primary" onClick={leave}>
          Open the editor
        </button>
      </div>
    </Card>
  ) : (
    <Card title="Add the first content">
      <FirstContent state={seed} onDone={goOn} onSkip={goOn} />
    </Card>
  )
}

function AfterSignIn(): JSX.Element {
  const load = useLoad(
    () => Promise.all([api<SeedState>('GET', '/seed'), api<SiteStatus>('GET', '/status')]),
    [],
  )
  return <Loaded load={load}>{([seed, status]) => <Steps seed={seed} status={status} />}</Loaded>
}

export const Setup = (): JSX.Element => (session.value.user ? <AfterSignIn /> : <FirstAdmin />)
