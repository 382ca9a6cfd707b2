/** The commands that shipped modules add to `flexedge`, by name. */
export { sync } from './sync/command.ts'
