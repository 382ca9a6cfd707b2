import { signal } from '@preact/signals'
import type { Session } from '../../protocol/users.ts'
import { api, isSignedOut } from './api.ts'

export const session = signal<Session>({ user: null, scope: null, hasUsers: true })

export async function loadSession(): Promise<Session> {
  session.value = await api<Session>('GET', '/session')
  return session.value
}

export async function signIn(path: '/session' | '/session/link', proof: object): Promise<void> {
  session.value = await api<Session>('POST', path, proof)
  isSignedOut.value = false
}

export async function signOut(): Promise<void> {
  await api('DELETE', '/session')
  await loadSession()
}
