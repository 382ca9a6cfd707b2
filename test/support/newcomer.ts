import { execFileSync } from 'node:child_process'

// As in a newcomer's shell: without this project's tools, its Node among them.
process.env.PATH = process.env.PATH.split(':')
  .filter((folder) => !folder.includes('node_modules/.bin'))
  .join(':')
for (const name of Object.keys(process.env))
  if (/^npm_(package|lifecycle|config_(local_prefix|allow))/.test(name)) delete process.env[name]

export const run = (cwd, command, ...words) =>
  execFileSync(command, words, { cwd, encoding: 'utf8', stdio: 'pipe' })

/** Packs a package into a folder, and returns the tarball's path from there. */
export const pack = (from, folder) =>
  `./${run(from, 'npm', 'pack', '--silent', '--pack-destination', folder).trim()}`
