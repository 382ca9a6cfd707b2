import { execFileSync } from 'node:child_process'

/** Vitest's global setup for the browser tests: builds the editor and dist/public. */
export function setup() {
  execFileSync(process.execPath, ['scripts/assets.ts'], { stdio: 'inherit' })
}
