import { createWriteStream, renameSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { ListedModule } from '../../core/protocol/backup.ts'
import type { Session } from '../../core/protocol/users.ts'
import { type Client, connect } from '../client.ts'
import { type CommandLine, type CommandResult, Failure } from '../command-line.ts'
import { HEADER } from './format.ts'
import { kindsIn, readSite } from './read-site.ts'
import { siteRecordOf } from './site-record.ts'
import { Snapshot, toLine } from './snapshot.ts'
import { Spool } from './spool.ts'

/** The modules whose tables this export takes, and a note on each of the others. */
async function chooseModules(
  client: Client,
  all: boolean,
): Promise<{ modules: string[]; leftOut: string[] }> {
  const [listed, { scope }] = await Promise.all([
    client.call<{ modules: ListedModule[] }>('GET', '/backup/modules'),
    client.call<Session>('GET', '/session'),
  ])
  function reasonAgainst({ isInCode, isPrivate }: ListedModule): string | false {
    if (!isInCode) return 'put the module back in the code to export them'
    return isPrivate && !all ? '--all adds them' : scope !== 'admin' && "they need an admin's token"
  }
  return {
    modules: listed.modules.flatMap((module) => (reasonAgainst(module) ? [] : module.name)),
    leftOut: listed.modules
      .filter(reasonAgainst)
      .map(
        (module) => `It lacks the tables of the module "${module.name}": ${reasonAgainst(module)}.`,
      ),
  }
}

/** An export that fails must not take the place of the last one. */
async function writeWhole(file: string, lines: () => Generator<string>): Promise<void> {
  const partial = `${file}.partial`
  try {
    await pipeline(lines, createWriteStream(partial, { mode: 0o600 }))
    renameSync(partial, file)
  } finally {
    rmSync(partial, { force: true })
  }
}

export async function exportSite(commandLine: CommandLine): Promise<CommandResult | undefined> {
  const client = connect(commandLine)
  const [file = ''] = commandLine.args
  const { all = false } = commandLine.options
  const site = await siteRecordOf(client)
  if (all && !site)
    throw new Failure(
      `${client.origin} runs a Flexedge that has no --all: deploy first, or leave it out`,
    )
  const { modules, leftOut } = site
    ? await chooseModules(client, all)
    : { modules: [], leftOut: [] }
  const kinds = kindsIn({ all, modules })
  const counts = Object.fromEntries(
    ['media', ...kinds, ...(modules.length > 0 ? ['modules', 'rows'] : [])].map((kind) => [
      kind,
      0,
    ]),
  )

  // Beside the file, since the system's folder for temporary ones may be too small.
  const spool = new Spool(file === '-' ? tmpdir() : dirname(file))
  try {
    const snapshot = new Snapshot(spool, site)
    const version = await readSite(client, { all, modules }, snapshot)
    function* lines(): Generator<string> {
      yield `${JSON.stringify({ ...HEADER, version })}\n`
      if (snapshot.site)
        yield toLine('site', all ? snapshot.site : { ...snapshot.site, accounts: undefined })[1]
      for (const [kind, line] of snapshot.lines([...kinds, 'rules'])) {
        counts[kind] = (counts[kind] ?? 0) + 1
        yield line
      }
      yield toLine('end', counts)[1]
    }
    if (file === '-') return void (await pipeline(lines, process.stdout))
    await writeWhole(file, lines)
  } finally {
    spool.close()
  }
  return {
    data: { file, ...counts, leftOut },
    text: [
      `Wrote ${file}. ${Object.entries(counts)
        .filter(([kind]) => kind !== 'parts')
        .map(([kind, count]) => `${kind}: ${count}`)
        .join(', ')}`,
      !all && 'It has no trash, users or tokens: --all adds them.',
      ...leftOut,
    ],
  }
}
