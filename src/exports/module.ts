/** `flexedge/module`: for writing a module. */

export type { Bindings } from '../core/config/bindings.ts'
export type { CommandContext, CommandOutput, ModuleCommand } from '../core/protocol/command.ts'
export type { User } from '../core/protocol/users.ts'
export { pathSchema } from '../core/schema/page-input.ts'
export { clientNetwork } from '../core/utils/client-network.ts'
export { HttpError, StoreError } from '../core/utils/errors.ts'
export { identifier, inArray, type Sql, sql } from '../core/utils/sql.ts'
export type { PageChange } from '../db/page-changes.ts'
export type { ModuleContext } from '../module/context.ts'
export { coreTables } from '../module/core-tables.ts'
export { defineModule } from '../module/define-module.ts'
export { defineQueue, type Queue } from '../module/define-queue.ts'
export type {
  JobContext,
  ModuleDefinition,
  ModulePart,
  PendingChange,
  Push,
  PushResult,
  SignInLink,
} from '../module/definition.ts'
export type { PageVersion, StoredPage } from '../module/page-types.ts'
export { PauseQueue } from '../module/pause-queue.ts'
export { type ModuleRoute, type RouteContext, route } from '../module/route.ts'
export { type Action, action, type Screen, type ScreenContext, screen } from '../module/screen.ts'
export type { Module } from '../serve/module.ts'
