import { onDemand } from '../core/utils/on-demand.ts'
import type { Invocation } from '../serve/invocation.ts'
import type { ContextOptions, ModuleContext } from './context.ts'

const withContext = onDemand(() => import('./context.ts'))

/** Makes a module's `ctx`. Its code loads on first use, since a public page needs none. */
export const openContext = (
  invocation: Invocation,
  options: ContextOptions,
): Promise<ModuleContext> => withContext(({ createContext }) => createContext(invocation, options))
