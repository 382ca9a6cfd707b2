import { noteError, pruneOutbox, retryFailed } from '../store/database/queues.ts'
import { queueReshaped, readShapes } from '../store/index/shapes.ts'
import { pruneCredentials } from '../store/people/credentials.ts'
import { messageOf } from '../utils/errors.ts'
import { inTime } from '../utils/time.ts'
import type { Invocation } from './invocation.ts'
import type { InstalledModule } from './module.ts'

/** A module's cron that takes longer goes on beside the outbox's work. */
const PATIENCE_MS = 5_000

async function runModule(module: InstalledModule, invocation: Invocation): Promise<void> {
  try {
    await module.cron?.(invocation)
  } catch (error) {
    console.error(`The cron of the module "${module.name}" failed:`, error)
    await invocation.db
      .write([noteError(`${module.name}.cron`, messageOf(error))])
      .catch(console.error)
  }
}

/** Each minute: tidies up, runs the modules' cron, and finishes what requests have left in the outbox. */
export async function runCron(invocation: Invocation): Promise<void> {
  const { db, runtime } = invocation
  const writer = invocation.writer('')
  let modules: Promise<unknown> | undefined
  await invocation.drain('cron', true, async () => {
    await db.write([...pruneOutbox(writer.subscribers), ...pruneCredentials(), retryFailed()])
    await queueReshaped(writer, await readShapes(db))
    modules = Promise.all(runtime.modules.map((module) => runModule(module, invocation)))
    await inTime(modules, PATIENCE_MS).catch(() => {})
  })
  await modules
}
