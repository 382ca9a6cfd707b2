// Serves docs/ as a site made from the docs starter. Arguments go on to `flexedge dev`.
import { cpSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { dev } from '../src/cli/dev.ts'
import { editFile } from '../src/cli/files.ts'
import { makeManualSite } from './docs/site.ts'

const FOLDER = 'dist/manual'

// With its database, since only an empty site imports its content.
rmSync(FOLDER, { recursive: true, force: true })
for (const name of ['site', 'wrangler.toml'])
  cpSync(join('starters/docs', name), join(FOLDER, name), { recursive: true })
await makeManualSite(join(FOLDER, 'site'))

// The site has no packages of its own, and runs on this checkout's source.
writeFileSync(join(FOLDER, 'tsconfig.json'), '{ "extends": "../../tsconfig.json" }')
editFile(join(FOLDER, 'wrangler.toml'), (toml) =>
  toml.replace('npx flexedge', 'node ../../src/cli/main.ts'),
)
process.chdir(FOLDER)
await dev({ args: process.argv.slice(2), options: {} })
