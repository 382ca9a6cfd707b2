import { messageOf } from '../../core/utils/errors.ts'
import { sql } from '../../core/utils/sql.ts'
import { teardowns, toStatements } from '../../db/exports.ts'
import { noteCdn } from '../../db/poll-log.ts'
import { cronName, noteError, pruneOutbox, retryFailed } from '../../db/queues.ts'
import { loadKey } from '../../module/load.ts'
import type { Invocation } from '../../serve/invocation.ts'
import type { InstalledModule } from '../../serve/module.ts'
import { pruneDraftHistory } from '../drafts/draft-history.ts'
import { prunePresence } from '../drafts/presence.ts'
import { queueOutdated, readSchemaHashes } from '../indexing/schema-hashes.ts'
import { pruneCredentials } from '../users/credentials.ts'
import { drainBacklog } from './backlog.ts'
import { PROBE_CRON, takeProbe } from './probe-queue.ts'
import { purgeProbe } from './purge-probe.ts'

async function runModule(module: InstalledModule, invocation: Invocation): Promise<void> {
  try {
    const cron = await loadKey(module.definition, 'cron')
    await cron?.(await module.open(invocation))
  } catch (error) {
    console.error(`The cron of the module "${module.name}" failed:`, error)
    await invocation.db
      .write([noteError(cronName(module.name), messageOf(error))])
      .catch(console.error)
  }
}

/** Each minute: tidies up, runs the modules' cron, and finishes what requests have left in the outbox. */
export async function runCron(invocation: Invocation): Promise<void> {
  const { db, runtime, cdn } = invocation
  const writer = invocation.writer('', 'write')
  const [probes, abandoned] = await db.write([
    takeProbe(),
    teardowns(sql`expires <= ${Date.now()}`),
    ...pruneOutbox(writer.subscribers),
    ...pruneCredentials(),
    ...retryFailed(),
    pruneDraftHistory(),
    prunePresence(),
    ...(cdn ? [noteCdn()] : []),
  ])
  if (abandoned.length > 0) await db.write(toStatements(abandoned))
  if (probes.length > 0)
    await purgeProbe(cdn, 'cron').catch((error) =>
      db.write([noteError(PROBE_CRON, messageOf(error))]),
    )
  const work = async (): Promise<void> => {
    await queueOutdated(writer, await readSchemaHashes(db))
    await Promise.all(runtime.modules.map((module) => runModule(module, invocation)))
  }
  await Promise.all([invocation.holdDrain(work()), invocation.drain(true)])
  await drainBacklog(invocation)
}
