import { createInterface } from 'node:readline'
import type { Dialog } from '../importers/tables/prompts.ts'
import { type CommandLine, Failure } from './command-line.ts'
import { endProgress } from './progress.ts'

export const canAsk = ({ yes, json }: CommandLine['options']): boolean =>
  Boolean(process.stdin.isTTY && process.stderr.isTTY && !yes && !json)

export async function inDialog<T>(work: (dialog: Dialog) => Promise<T>): Promise<T> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr })
  const lines = terminal[Symbol.asyncIterator]()
  try {
    return await work({
      say(text) {
        endProgress()
        console.error(text)
      },
      async ask(question) {
        terminal.setPrompt(question)
        terminal.prompt()
        const { value, done } = await lines.next()
        if (done) throw new Failure('\nNothing was written, since the questions were not answered.')
        return value
      },
    })
  } finally {
    terminal.close()
  }
}
