// In place of page.ts's, for a sample of a module's code.
import { defineQueue, type JobContext, type RouteContext } from 'flexedge/module'

export const notify = defineQueue({ name: 'notify', run: (job: { name: string }) => job })

export declare const ctx: JobContext & RouteContext
