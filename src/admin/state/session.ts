import { signal } from '@preact/signals'
import type { Session } from '../../core/protocol/users.ts'
import { api, isSignedOut } from './api.ts'

export const session = signal<Session>({ user: null, scope: null, hasUsers: true })

/** By this mark, a public page knows that this browser may be an editor's. */
function remember({ scope }: Session): void {
  if (scope) localStorage.setItem('flexedge editor', 'yes')
  else localStorage.removeItem('flexedge editor')
}

export async function loadSession(): Promise<Session> {
  session.value = await api<Session>('GET', '/session')
  remember(session.value)
  return session.value
}

export async function signIn(
  path: `/session${'' | '/link' | '/setup'}`,
  proof: object,
  init?: RequestInit,
): Promise<void> {
  session.value = await api<Session>('POST', path, proof, init)
  remember(session.value)
  isSignedOut.value = false
}

export async function signOut(): Promise<void> {
  await api('DELETE', '/session')
  await loadSession()
}
