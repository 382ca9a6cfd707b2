/** Files and processes that must not outlast the command, even if it is stopped. */
import type { ChildProcess } from 'node:child_process'
import { once } from 'node:events'

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** Calls `cleanUp` after `use`, or before a signal ends the command. The innermost call comes first. */
export async function withCleanup<T>(cleanUp: () => void, use: () => Promise<T>): Promise<T> {
  const stop = (signal: NodeJS.Signals): void => {
    cleanUp()
    process.kill(process.pid, signal)
  }
  for (const signal of STOP_SIGNALS) process.prependOnceListener(signal, stop)
  try {
    return await use()
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop)
    cleanUp()
  }
}

/** Waits for a process, which must not go on once its files are gone. */
export const succeeds = (child: ChildProcess): Promise<boolean> =>
  withCleanup(
    () => child.kill(),
    async () => (await once(child, 'close'))[0] === 0,
  )
