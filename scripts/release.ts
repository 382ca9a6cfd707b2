// `npm run release -- 0.2.0`: tests, sets the version, commits, tags and packs. It pushes and publishes nothing.
import { execFileSync } from 'node:child_process'
import { globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { messageOf } from '../src/core/utils/errors.ts'

const FOLDER = 'dist/release'

const git = (...args: string[]): string => execFileSync('git', args, { encoding: 'utf8' }).trim()
const run = (command: string, ...args: string[]): unknown =>
  execFileSync(command, args, { stdio: 'inherit' })

function checkReady(version: string, current: string): void {
  if (!/^(?:(?:0|[1-9]\d*)\.){2}(?:0|[1-9]\d*)$/.test(version))
    throw new Error('Give the new version, as in: npm run release -- 0.2.0')
  if (version.localeCompare(current, 'en', { numeric: true }) <= 0)
    throw new Error(`The version must be higher than ${current}`)
  if (git('branch', '--show-current') !== 'main') throw new Error('A release is made from main')
  if (git('status', '--porcelain')) throw new Error('Commit or stash your changes first')
  if (git('tag', '--list', `v${version}`)) throw new Error(`The tag v${version} exists already`)
}

function setVersion(version: string, current: string): void {
  run('npm', 'version', version, '--no-git-tag-version', '--ignore-scripts')
  const replacements = [
    [`"version": "${current}"`, `"version": "${version}"`],
    [`"flexedge": "^${current}"`, `"flexedge": "^${version}"`],
    [`flexedge-${current}.tgz`, `flexedge-${version}.tgz`],
  ] as const
  for (const file of globSync([
    '{create,starters/*}/package.json',
    '*.md',
    'docs/**/*.md',
    'src/cli/**/*.ts',
  ])) {
    const text = readFileSync(file, 'utf8')
    const changed = replacements.reduce((each, [old, next]) => each.replaceAll(old, next), text)
    if (changed !== text) writeFileSync(file, changed)
  }
}

function release(version: string): void {
  const { version: current } = JSON.parse(readFileSync('package.json', 'utf8'))
  checkReady(version, current)
  // First, so that a failure leaves nothing to undo.
  run('.ci/run')
  run('npm', 'run', 'test:release')

  setVersion(version, current)
  git('commit', '--all', '--message', `Release ${version}`)
  git('tag', '--annotate', `v${version}`, '--message', `Release ${version}`)
  mkdirSync(FOLDER, { recursive: true })
  run('npm', 'pack', '.', './create', '--pack-destination', FOLDER, '--silent')
  console.log(`
Version ${version} is tagged and packed. To publish it:

  git push --follow-tags
  npm publish ./${FOLDER}/flexedge-${version}.tgz
  npm publish ./${FOLDER}/create-flexedge-${version}.tgz`)
}

try {
  release(process.argv[2] ?? '')
} catch (error) {
  console.error(messageOf(error))
  process.exitCode = 1
}
