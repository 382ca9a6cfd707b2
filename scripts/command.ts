import { rmSync } from 'node:fs'
import { buildSync } from 'esbuild'

/** Bundles the command. `outdir` has to be two folders down, from where it finds the package. */
export function buildCommand(outdir: string): void {
  rmSync(outdir, { recursive: true, force: true })
  buildSync({
    entryPoints: {
      main: 'src/cli/main.ts',
      rebuild: 'src/cli/build/rebuild.ts',
      quiet: 'src/cli/build/quiet.ts',
    },
    outdir,
    bundle: true,
    splitting: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    format: 'esm',
  })
}
