// Builds what the package ships: the library with its types, the command, and the editor.
import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { buildSync } from 'esbuild'
import { buildEditor } from './editor.ts'

for (const folder of ['dist/lib', 'dist/cli', 'dist/admin'])
  rmSync(folder, { recursive: true, force: true })

// File by file, so that a site's bundler can leave out the plugins that it does not import.
execFileSync(
  process.execPath,
  ['node_modules/typescript/bin/tsc', '-p', 'scripts/tsconfig.lib.json'],
  { stdio: 'inherit' },
)

buildSync({
  entryPoints: {
    main: 'src/cli/main.ts',
    rebuild: 'src/cli/build/rebuild.ts',
    quiet: 'src/cli/build/quiet.ts',
  },
  outdir: 'dist/cli',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  format: 'esm',
})

buildEditor('dist/admin')
