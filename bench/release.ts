/** The last release, which some measures alternate with. It comes out of git, and is built as it was deployed. */
import { execFileSync } from 'node:child_process'
import { mkdirSync, rmSync } from 'node:fs'
import { bundle } from '../scripts/bundle.ts'

export const RELEASE = 'be39788'

/** Inside the project, so that it finds the same packages. */
const FOLDER = 'dist/bench-release'

export function releasedSite(): string {
  mkdirSync(FOLDER, { recursive: true })
  try {
    const archive = execFileSync('git', ['archive', RELEASE], { maxBuffer: 2 ** 28 })
    execFileSync('tar', ['-x', '-C', FOLDER], { input: archive })
    return bundle(`${FOLDER}/bench/workers/site.ts`, true, `${FOLDER}/tsconfig.json`)
  } catch (cause) {
    throw new Error(`The benchmark needs the commit ${RELEASE}: run "git fetch --unshallow"`, {
      cause,
    })
  } finally {
    rmSync(FOLDER, { recursive: true })
  }
}
