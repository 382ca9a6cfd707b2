import type { ModulePart } from 'flexedge/module'
import { submissionsScreen } from './screen.ts'
import { hasTurnstile } from './turnstile.ts'

export const manage = (keepDays: number): ModulePart<'screens' | 'status'> => ({
  screens: [submissionsScreen(keepDays)],
  status: ({ env }) => [
    Boolean(env.TURNSTILE_SITE_KEY || env.TURNSTILE_SECRET_KEY) &&
      !hasTurnstile(env) &&
      'Turnstile is off: it needs both TURNSTILE_SITE_KEY and TURNSTILE_SECRET_KEY',
  ],
})
