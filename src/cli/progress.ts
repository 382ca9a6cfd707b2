/** Progress goes to standard error: on one line in a terminal, and else every few seconds. */

const LOG_EVERY_MS = 3_000
let loggedAt = Date.now()

export function progress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`)
  else if (Date.now() - loggedAt >= LOG_EVERY_MS) {
    loggedAt = Date.now()
    console.error(text)
  }
}

export function endProgress(): void {
  if (process.stderr.isTTY) progress('')
}
