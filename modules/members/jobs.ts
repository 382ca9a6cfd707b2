import type { ModulePart } from 'flexedge/module'
import { welcome } from './mail/access.ts'
import { continueMailing } from './mail/mailings.ts'
import { type SignInRequest, sendSignIn } from './mail/sign-in.ts'
import type { Settings } from './options.ts'
import type { Purchased } from './record.ts'

export const jobs = (settings: Settings): ModulePart<'queues' | 'cron'> => ({
  queues: {
    signIn: (request: SignInRequest, ctx) => sendSignIn(request, ctx, settings),
    purchased: (purchased: Purchased, ctx) => welcome(purchased, ctx, settings),
    mailing: (_job, ctx) => continueMailing(ctx, settings),
  },
  cron: (ctx) => continueMailing(ctx, settings),
})
