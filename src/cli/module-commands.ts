import * as shipped from '../../modules/commands.ts'
import { connect, ifNoRoute } from './client.ts'
import { type CommandLine, type CommandResult, Failure, UsageError } from './command-line.ts'
import type { Command } from './commands.ts'
import { progress } from './progress.ts'

type Shipped = (typeof shipped)[keyof typeof shipped]

function run(command: Shipped, commandLine: CommandLine): Promise<CommandResult> {
  const call = <Result>(method: string, path: string, body?: object): Promise<Result> =>
    connect(commandLine)
      .call<Result>(method, path, body)
      .catch(ifNoRoute(() => Promise.reject(new Failure(command.missing))))
  return command.run({
    ...commandLine,
    call,
    progress,
    usageError: (message) => new UsageError(message),
  })
}

export const moduleCommands = (): Record<string, Command> =>
  Object.fromEntries(
    Object.entries(shipped).map(([name, command]): [string, Command] => [
      name,
      {
        ...command,
        options: [...command.options, 'url', 'env', 'token'],
        load: async () => (commandLine) => run(command, commandLine),
      },
    ]),
  )
