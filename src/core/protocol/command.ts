/** The types of a module's `flexedge <name>` command. It runs on Node, and reaches the site by its API alone. */

/** One option of a command. */
export interface CommandOption {
  /**
   * `'string'` for an option with a value, or `'boolean'` for a flag.
   *
   * @example
   * const options: ModuleCommand['options'] = { all: { type: 'boolean', help: 'Show all votes' } }
   */
  type: 'string' | 'boolean'
  /**
   * Allows the option several times. Its value is then a list.
   *
   * @example
   * const options: ModuleCommand['options'] = { tag: { type: 'string', multiple: true, help: 'Add a tag' } }
   */
  multiple?: boolean
  /**
   * The placeholder for the option's value in the help.
   *
   * @example
   * const options: ModuleCommand['options'] = { since: { type: 'string', value: 'DAY', help: 'Start here' } }
   */
  value?: string
  /**
   * The option's line in the help.
   *
   * @example
   * const options: ModuleCommand['options'] = { reset: { type: 'boolean', help: 'Delete all votes' } }
   */
  help: string
}

/**
 * The argument of a command's `run`.
 *
 * @example
 * const count = ({ call }: CommandContext) => call<number>('GET', '/votes/count')
 */
export interface CommandContext {
  /**
   * The arguments that are not options.
   *
   * @example
   * const choiceOf = ({ args }: CommandContext) => args[0] ?? 'oak'
   */
  args: string[]
  /**
   * The values of the options, by name.
   *
   * @example
   * const showsAll = ({ options }: CommandContext) => options.all === true
   */
  options: Partial<Record<string, string | boolean | string[]>>
  /**
   * Calls a route below `/api` with the user's token, and returns its JSON. An error response ends
   * the command. The call is retried after a 503 or a lost connection, so the route must be safe to
   * repeat.
   *
   * @example
   * const close = ({ call }: CommandContext) => call('PUT', '/poll', { isOpen: false })
   */
  call<Result>(method: string, path: string, body?: object): Promise<Result>
  /**
   * Shows a line in the terminal, until the next one replaces it.
   *
   * @example
   * const report = ({ progress }: CommandContext, done: number) => progress(`${done} votes counted`)
   */
  progress(text: string): void
  /**
   * Returns an error for you to throw when the command was called wrongly. The exit code is then 2.
   *
   * @example
   * function checkYear({ args, usageError }: CommandContext) {
   *   if (!Number(args[0])) throw usageError('Expected a year')
   * }
   */
  usageError(message: string): Error
}

/**
 * What a command's `run` returns.
 *
 * @example
 * const output: CommandOutput = { data: { votes: 3 }, text: ['3 votes'] }
 */
export interface CommandOutput {
  /**
   * The value that `--json` prints.
   *
   * @example
   * const output: CommandOutput = { data: { oak: 2, ash: 1 }, text: ['Oak leads'] }
   */
  data: unknown
  /**
   * The lines that are printed without `--json`. Empty entries are left out.
   *
   * @example
   * const outputOf = (votes: number): CommandOutput => ({ data: votes, text: [votes === 0 && 'No votes'] })
   */
  text: (string | false | null | undefined)[]
  /**
   * Sets the exit code to 1.
   *
   * @example
   * const output: CommandOutput = { data: null, text: ['The poll is closed'], failed: true }
   */
  failed?: boolean
}

/**
 * A command for `flexedge`. It is the default export of a file that a package.json names under
 * `flexedge.commands`. It runs on Node, and reaches the site only through the HTTP API.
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
  /**
   * One line for `flexedge --help`. It is required.
   *
   * @example
   * export default { ...poll, summary: 'Show the votes' }
   */
  summary: string
  /**
   * What follows `flexedge` in the command's help. The default is the command's name.
   *
   * @example
   * export default { ...poll, usage: 'poll [CHOICE]' }
   */
  usage?: string
  /**
   * The minimum and maximum number of arguments, not counting options. By default the command
   * accepts none.
   *
   * @example
   * export default { ...poll, args: [0, 2] }
   */
  args?: readonly [number, number]
  /**
   * The command's options, by name. Every command already has `--url`, `--env`, `--token` and
   * `--json`.
   *
   * @example
   * export default { ...poll, options: { all: { type: 'boolean', help: 'Show all votes' } } }
   */
  options?: Readonly<Record<string, CommandOption>>
  /**
   * The error message for a site that lacks a route that the command calls.
   *
   * @example
   * export default { ...poll, missing: 'Add the poll module to the site, and deploy it' }
   */
  missing?: string
  /**
   * Runs the command, and returns what to print.
   *
   * @example
   * const run: ModuleCommand['run'] = async ({ args }) => ({ data: args, text: args })
   */
  run(ctx: CommandContext): Promise<CommandOutput | undefined>
  /**
   * Sample calls that `--help` prints, each without the leading `flexedge`.
   *
   * @example
   * export default { ...poll, examples: ['poll', 'poll oak --json'] }
   */
  examples?: readonly string[]
}
