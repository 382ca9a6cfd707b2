/** Ends a command with a message and the exit code 1. */
export class Failure extends Error {
  readonly details: readonly string[]

  constructor(message: string, details: readonly string[] = []) {
    super(message)
    this.details = details
  }
}

/** The same with the exit code 2. */
export class UsageError extends Failure {}
