/** The types of a module's `flexedge <name>` command. It runs on Node, and reaches the site by its API alone. */

export interface CommandOption {
  type: 'string' | 'boolean'
  /** It may be given several times, and its value is then a list. */
  multiple?: boolean
  /** What the help calls its value. */
  value?: string
  help: string
}

export interface CommandContext {
  /** The arguments that are not options. */
  args: string[]
  options: Partial<Record<string, string | boolean | string[]>>
  /** Calls a route below `/api` with the user's token, and gives its JSON. A refusal ends the command. */
  call<Result>(method: string, path: string, body?: object): Promise<Result>
  /** Shows a line in the terminal, until the next one replaces it. */
  progress(text: string): void
  /** An error to throw for a wrong call. The exit code is then 2. */
  usageError(message: string): Error
}

export interface CommandOutput {
  /** What `--json` prints. */
  data: unknown
  /** Lines for people. Empty ones are left out. */
  text: (string | false | null | undefined)[]
  /** Makes the exit code 1. */
  failed?: boolean
}

/**
 * The default export of a file that a package.json names under `flexedge.commands`.
 *
 * @example
 * export default {
 *   summary: 'Count the votes',
 *   async run({ call }) {
 *     const data = await call<{ count: number }>('GET', '/votes/count')
 *     return { data, text: [`${data.count} votes`] }
 *   },
 * } satisfies ModuleCommand
 */
export interface ModuleCommand {
  /** One line for the help. */
  summary: string
  /** What follows `flexedge` in the help. By default its name. */
  usage?: string
  /** The least and the most arguments besides options. By default none. */
  args?: readonly [number, number]
  /** Besides `--url`, `--env`, `--token` and `--json`, which each command has. */
  options?: Readonly<Record<string, CommandOption>>
  /** The error where the site lacks a route that it calls. */
  missing?: string
  run(ctx: CommandContext): Promise<CommandOutput | undefined>
  /**
   * Sample calls that `--help` prints, each without the leading `flexedge`.
   *
   * @example
   * declare const poll: ModuleCommand
   * export default { ...poll, examples: ['poll', 'poll oak --json'] }
   */
  examples?: readonly string[]
}
