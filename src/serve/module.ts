import type { User } from '../core/protocol/users.ts'
import type { ActionContext } from '../core/schema/template.ts'
import type { ModuleSchema } from '../db/database.ts'
import type { ContextOptions, ModuleContext } from '../module/context.ts'
import type { ModuleDefinition } from '../module/definition.ts'
import type { ModuleRoute } from '../module/route.ts'
import type { Invocation } from './invocation.ts'

/**
 * A module, as `defineModule` returns it.
 *
 * @example
 * const reminders = (): Module => defineModule({ name: 'reminders' })
 */
export interface Module {
  /** @hidden Without it, a function that makes a module would pass for one. */
  readonly kind: 'module'
  /**
   * The name from the module's definition.
   *
   * @example
   * defineModule({ name: 'guestbook' }).name // 'guestbook'
   */
  readonly name: string
  /** @internal For one worker. A site without modules so loads none of the code that serves them. */
  install(): InstalledModule
}

export type RouteAddress = Pick<ModuleRoute, 'method' | 'path'>

/** What serving asks of a module. The rest is in `src/manage/modules`, which reads its definition. */
export interface InstalledModule {
  readonly name: string
  readonly definition: ModuleDefinition
  readonly signInPath: string | undefined
  readonly schema: ModuleSchema
  /** Each of its queues, and whether it is a long task's. */
  readonly queueNames: ReadonlyMap<string, { isSlow: boolean }>
  /** The queue that gets each changed page. */
  readonly listener: string | undefined
  /** Its own routes, which may have any path. Of lazy ones it has only the addresses. */
  readonly routes: readonly (RouteAddress | ModuleRoute)[]
  /** Makes its context, once its tables are there. */
  open(invocation: Invocation, options?: Omit<ContextOptions, 'module'>): Promise<ModuleContext>
  pageGrant?(id: number): string
  action?(invocation: Invocation, view: ActionContext): Promise<unknown>
  grants?(invocation: Invocation, user: User | null, request: Request): Promise<readonly string[]>
}
