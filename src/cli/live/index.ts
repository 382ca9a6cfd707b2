/** `flexedge check --live`: finds out on the deployed site what no local run can. */
import type { SiteStatus } from '../../core/protocol/operations.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { type Client, connect, ifNoRoute, isLocal } from '../client.ts'
import { type CommandLine, type CommandResult, Failure } from '../command-line.ts'
import { checkCronPurge, checkRequestPurge, checkStore } from './cdn.ts'
import { checkImages } from './images.ts'
import { failed, type Outcome, skipped, type Verdict } from './outcome.ts'

const CALL_MS = 20_000

const SUBJECTS = {
  store: 'Storing',
  request: 'Purging from a request',
  cron: 'Purging from cron',
  images: 'Resizing',
} as const

function whyNoCdn({ missing }: SiteStatus, { origin }: Client): string {
  if (isLocal(origin)) return 'A local site has no CDN. Name the deployed one with --url or --env.'
  return missing.settings.includes('SITE_URL')
    ? 'SITE_URL is not set, so the CDN is not used, and the worker answers each request.'
    : 'The worker has no CDN, and answers each request. It needs enabled = true under [cache].'
}

async function outcomeOf(
  name: Outcome['name'],
  check: Promise<Verdict> | Verdict,
): Promise<Outcome> {
  try {
    return { name, ...(await check) }
  } catch (error) {
    if (!(error instanceof Failure || error instanceof HttpError)) throw error
    return { name, ...failed(error.message) }
  }
}

async function runChecks(client: Client, signal: AbortSignal): Promise<Outcome[]> {
  const status = await client.call<SiteStatus>('GET', '/status')
  await client.call('GET', '/probe/cron').catch(
    ifNoRoute(() => {
      throw new Failure(`${client.origin} runs an earlier Flexedge. Deploy it first.`)
    }),
  )
  const store = await outcomeOf(
    'store',
    status.cdn ? checkStore(client, signal) : failed(whyNoCdn(status, client)),
  )
  const ifStored = (check: typeof checkStore): Promise<Verdict> | Verdict =>
    store.result === 'passed' ? check(client, signal) : skipped('There is nothing to purge.')
  return [
    store,
    await outcomeOf('request', ifStored(checkRequestPurge)),
    await outcomeOf('cron', ifStored(checkCronPurge)),
    await outcomeOf('images', checkImages(client, status)),
  ]
}

const lineOf = ({ name, result, message, ms }: Outcome): string =>
  `${result.padEnd(7)}  ${ms === undefined ? `${SUBJECTS[name]}: ${message}` : `${message} (${ms} ms)`}`

/** Unless another is named, the site is the one that was deployed from here. */
function withDeployedSite(commandLine: CommandLine): CommandLine {
  const { options } = commandLine
  const isNamed = options.url ?? options.env ?? (process.env.FLEXEDGE_URL || undefined)
  return isNamed === undefined ? { ...commandLine, options: { ...options, env: '' } } : commandLine
}

export async function checkLive(commandLine: CommandLine): Promise<CommandResult> {
  const client = connect(withDeployedSite(commandLine), CALL_MS)
  // So that a check can take back what it has queued.
  const stopping = new AbortController()
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stopping.abort())
  const checks = await runChecks(client, stopping.signal).catch((error) => {
    throw stopping.signal.aborted ? new Failure('The check was stopped.') : error
  })
  return {
    data: { site: client.origin, checks },
    failed: checks.some(({ result }) => result === 'failed'),
    text: [client.origin, ...checks.map(lineOf)],
  }
}
