import { resolve } from 'node:path'
import { buildCommand } from '../../scripts/command.ts'

/** The command as the package ships it, which starts sooner than its source does. */
export const COMMAND = resolve('dist/test-cli/main.js')

/** Vitest's global setup for the tests of the command. */
export const setup = () => buildCommand('dist/test-cli')
