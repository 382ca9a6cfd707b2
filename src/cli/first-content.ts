/** `flexedge init --content`: the new site gets templates for a source, and imports it when it first runs. */

import { spawnSync } from 'node:child_process'
import { rmSync, writeFileSync } from 'node:fs'
import { join, relative, resolve, sep } from 'node:path'
import { type CommandLine, Failure, isOldNode, READING } from './command-line.ts'
import { editFile } from './files.ts'

export const FIRST_IMPORT = 'site/import.json'
const TEMPLATES = 'site/imported.ts'

type Options = CommandLine['options']

const FOR_GENERATE = [...READING, 'choices', 'yes'] as const
const FOR_IMPORT = [...READING, 'keys', 'files', 'download'] as const

export const contentOptionIn = (options: Options): string | undefined =>
  [...FOR_GENERATE, ...FOR_IMPORT].find((name) => name !== 'yes' && options[name] !== undefined)

/** Such as the sitemap, search and the 404 page, which no source brings. */
const isUtilityPage = ({ path, status }: { path: string; status?: string }): boolean =>
  status === 'hidden' && !path.startsWith('/_')

/** It needs the site's own Node where this one is too old, and so the site's packages. */
export function addContent(folder: string, options: Options): void {
  const fromSite = (path: string): string => relative(folder, resolve(path)).split(sep).join('/')
  const paths = {
    ...options,
    files: options.files && fromSite(options.files),
    choices: options.choices && fromSite(options.choices),
  }
  const args = (options.content ?? []).map(fromSite)
  const flags = FOR_GENERATE.flatMap((name) =>
    [paths[name] ?? []]
      .flat()
      .map((value) => (value === true ? `--${name}` : `--${name}=${value}`)),
  )
  const node = isOldNode() ? join(folder, 'node_modules/node/bin/node') : process.execPath
  const { status } = spawnSync(
    node,
    [resolve(process.argv[1] ?? ''), 'generate', '--out', TEMPLATES, ...flags, '--', ...args],
    {
      cwd: folder,
      stdio: ['inherit', 2, 2],
    },
  )
  if (status !== 0) throw new Failure('No site was made.')

  editFile(join(folder, 'site/index.ts'), (code) =>
    code
      .replace(/^(?=import .*'\.\/)/m, "import { templates as imported } from './imported.ts'\n")
      .replace(/(?<=templates: \[[^\]]*?),?\s*\]/, ', ...imported]'),
  )
  for (const samples of ['site/samples.json', 'site/media'])
    rmSync(join(folder, samples), { recursive: true, force: true })
  editFile(join(folder, 'site/content.json'), (json) => {
    const pages = JSON.parse(json).pages.filter(isUtilityPage)
    return `${JSON.stringify({ pages }, null, 2)}\n`
  })
  const kept = Object.fromEntries(FOR_IMPORT.map((name) => [name, paths[name]]))
  writeFileSync(
    join(folder, FIRST_IMPORT),
    `${JSON.stringify({ words: args, options: kept }, null, 2)}\n`,
  )
}
