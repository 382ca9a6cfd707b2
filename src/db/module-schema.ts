/** The tables of one module, whose steps are numbered for it alone. */

import { HttpError } from '../core/utils/errors.ts'
import type { ModuleSchema } from './database.ts'
import type { Migrations } from './migrations/migrate.ts'

const RETRY_MS = 60_000

/** A module cannot run, since its tables could not be brought up to date or its code not be loaded. */
export class ModuleDownError extends HttpError {
  readonly problem: string

  constructor(module: string, problem: string) {
    super(503, `The module "${module}" is down. ${problem}`)
    this.problem = problem
  }
}

/** A step that is refused takes down its module alone, and is tried again after a minute. */
export function moduleSchema(
  name: string,
  steps: number,
  load: () => Promise<Migrations>,
): ModuleSchema {
  let failure: { error: Error; retryAt: number } | undefined
  const currentError = (): Error | undefined =>
    failure && failure.retryAt > Date.now() ? failure.error : undefined
  return {
    name,
    isBehind: (version) => version < steps && !currentError(),
    async migrate(d1, version) {
      try {
        const { migrateModule } = await import('./migrations/module-steps.ts')
        await migrateModule(d1, name, await load(), version)
      } catch (error) {
        if (!(error instanceof ModuleDownError)) throw error
        console.error(error.message)
        failure = { error, retryAt: Date.now() + RETRY_MS }
      }
    },
    async require(db) {
      if (steps === 0) return
      const isRetry = failure !== undefined && !currentError()
      if (isRetry) failure = undefined
      await db.checkSchema(isRetry)
      const error = currentError()
      if (error) throw error
    },
  }
}
