import { setTimeout as wait } from 'node:timers/promises'
import type { SiteStatus } from '../core/protocol/operations.ts'
import { type Client, connect } from './client.ts'
import { type CommandLine, type CommandResult, Failure, UsageError } from './command-line.ts'
import { progress } from './progress.ts'

async function untilDrained(client: Client, name: string, what: string): Promise<SiteStatus> {
  for (; ; await wait(300)) {
    const status = await client.call<SiteStatus>('GET', '/status')
    const { lanes, lastError } = status
    const queue = lanes.find((each) => each.name === name)
    const { pending = 0, hasMore, failures = 0, retryAt } = queue ?? {}
    if (pending === 0) return status
    if (name === 'purge' && !status.cdn && retryAt && failures === 0)
      throw new Failure('It is queued for the deployed worker, since this one has no CDN to purge.')
    if (failures > 1)
      throw new Failure(
        `It is queued, but failing, and the site will keep trying: ${lastError?.message}`,
      )
    progress(`${what}: ${pending}${hasMore ? '+' : ''} to go${retryAt ? `, from ${retryAt}` : ''}`)
  }
}

export async function purge(commandLine: CommandLine): Promise<CommandResult> {
  const {
    args: paths,
    options: { tag: tags = [], prefix: prefixes = [], everything },
  } = commandLine
  if (!everything && paths.length + tags.length + prefixes.length === 0)
    throw new UsageError('Say what to purge: paths, --prefix, --tag or --everything')
  const client = connect(commandLine)
  await client.call('POST', '/purge', { paths, tags, prefixes, everything })
  await untilDrained(client, 'purge', 'Purging')
  return { data: { result: 'purged' }, text: ['Purged.'] }
}

export async function reindex(commandLine: CommandLine): Promise<CommandResult> {
  const client = connect(commandLine)
  await client.call('POST', '/reindex')
  const { failed = [] } = await untilDrained(client, 'index', 'Indexing')
  const left = failed.flatMap(({ lane, page, message }) =>
    lane === 'index' ? `${page}: ${message}` : [],
  )
  if (left.length > 0) throw new Failure('All pages are reindexed but these:', left)
  return { data: { result: 'reindexed' }, text: ['Reindexed.'] }
}
