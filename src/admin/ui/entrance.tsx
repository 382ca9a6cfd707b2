/** The parts that signing in and set-up share. */

import type { ComponentChildren, JSX } from 'preact'
import { limits } from '../../core/config/limits.ts'
import { Input } from './form.tsx'
import { useTitle } from './screen.tsx'

export function Card({
  title,
  children,
}: {
  title: string
  children: ComponentChildren
}): JSX.Element {
  useTitle(title)
  return (
    <main class="entrance card stack">
      <p class="brand">Flexedge</p>
      <h1>{title}</h1>
      {children}
    </main>
  )
}

export const NewPassword = (): JSX.Element => (
  <Input
    required
    label="New password"
    name="password"
    type="password"
    autocomplete="new-password"
    minLength={limits.passwordLength}
    notes={`At least ${limits.passwordLength} characters.`}
  />
)
