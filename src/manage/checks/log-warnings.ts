import type { Runtime } from '../../serve/runtime.ts'
import { loadingProblems } from '../modules/status.ts'
import { warningsFor } from './warnings.ts'

/** Under `flexedge dev`. It loads all of each module, whose mistakes would else wait for their first use. */
export async function logWarnings(runtime: Runtime): Promise<void> {
  for (const warning of warningsFor(runtime)) console.warn(warning)
  for (const module of runtime.modules) {
    for (const problem of new Set(await loadingProblems(module)))
      console.warn(`The module "${module.name}" has a problem. ${problem}`)
  }
}
