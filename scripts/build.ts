// Builds what the package ships: the library with its types, the command, and the editor.
import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { buildCommand } from './command.ts'
import { buildEditor } from './editor.ts'

for (const folder of ['dist/lib', 'dist/admin']) rmSync(folder, { recursive: true, force: true })

// File by file, so that a site's bundler can leave out the plugins that it does not import.
execFileSync(
  process.execPath,
  ['node_modules/typescript/bin/tsc', '-p', 'scripts/tsconfig.lib.json'],
  { stdio: 'inherit' },
)

buildCommand('dist/cli')
await buildEditor('dist/admin')
