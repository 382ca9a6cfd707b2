import type { Check, CodeCheck, Finding, SiteStatus } from '../core/protocol/operations.ts'
import type { Outline } from '../core/protocol/pages.ts'
import type { SiteDescription } from '../core/schema/describe.ts'
import { connect, ifNoRoute } from './client.ts'
import type { CommandLine, CommandResult } from './command-line.ts'
import { crawlLines, crawlWarnings, estimateCrawl } from './crawl-cost.ts'
import { checkLive } from './live/index.ts'
import { progress } from './progress.ts'

/** A wrong mapping stops the worker at start-up, so those of a site that answers are sound. */
const mappingsOf = ({ templates }: SiteDescription): string[] =>
  templates.flatMap(({ name: template, fields }) =>
    fields.flatMap(({ name: blocksField, items = [] }) =>
      items.flatMap(({ name: block, mappings }) =>
        mappings
          .filter(({ source }) => source === 'mapped')
          .map(
            ({ name, storedAs }) =>
              `${template}.${blocksField}: ${block}.${name} is stored as ${storedAs}`,
          ),
      ),
    ),
  )

export async function check(commandLine: CommandLine): Promise<CommandResult> {
  if (commandLine.options.live) return checkLive(commandLine)
  const client = connect(commandLine)
  const {
    missing,
    lanes,
    lastError,
    failed = [],
    modules = [],
  } = await client.call<SiteStatus>('GET', '/status')
  const mappings = mappingsOf(await client.call<SiteDescription>('GET', '/schema'))
  const drafts = await client.call<Pick<Outline, 'pages'>>('GET', '/drafts')
  const findings: Finding[] = drafts.pages.flatMap(({ path, problem }) =>
    problem ? { page: path, path: 'schedule', message: problem } : [],
  )
  findings.push(
    ...failed.map(({ page, lane, message }) => ({ page, path: `${lane} job`, message })),
  )
  let checked = 0
  for await (const step of client.steps<Check>('/check')) {
    checked += step.checked
    findings.push(...step.findings)
    progress(`Checked ${checked} pages`)
  }

  const steps = await Array.fromAsync(client.steps<CodeCheck>('/check/code')).catch(
    ifNoRoute(() => []),
  )
  findings.push(...steps.flatMap((step) => step.findings))
  const warnings = [...new Set(steps.flatMap((step) => step.warnings))]
  const crawl = await estimateCrawl(client)
  if (crawl) warnings.push(...crawlWarnings(crawl))

  const lacking = Object.values(missing).flat()
  const stuck = lanes
    .filter(({ pending, failures }) => pending > 0 && failures > 0)
    .map(({ name }) => name)
  const disabled = lanes.filter(({ isDisabled }) => isDisabled).map(({ name }) => name)
  const ofModules = modules.flatMap(({ name, problems }) =>
    problems.map((problem) => `The module "${name}": ${problem}`),
  )
  const problems = findings.length + stuck.length + disabled.length + ofModules.length
  return {
    data: { missing, mappings, stuck, disabled, modules, checked, findings, warnings, crawl },
    failed: problems > 0,
    text: [
      lacking.length > 0 && `Not set, so their features are off: ${lacking.join(', ')}`,
      ...modules.map(
        ({ name, missing }) => missing && `Not set for the module "${name}": ${missing.join(', ')}`,
      ),
      ...mappings,
      ...stuck.map(
        (name) => `The queue "${name}" is failing. The last error: ${lastError?.message}`,
      ),
      ...disabled.map(
        (name) =>
          `The queue "${name}" is disabled, since its address answered 410. Take it out of NOTIFY_URLS, or to enable it again, change it there, as by adding #2.`,
      ),
      ...lanes.map(
        ({ name, pending, hasMore, isOrphaned }) =>
          isOrphaned &&
          `The queue "${name}" waits for its module, which is not in the code. Jobs: ${pending}${hasMore ? '+' : ''}.`,
      ),
      ...ofModules,
      ...(crawl ? crawlLines(crawl) : []),
      ...warnings.map((warning) => `Warning: ${warning}`),
      ...findings.map(({ page, path, message }) => `${page} ${path}: ${message}`.trim()),
      `Pages checked: ${checked}. Problems: ${problems}.`,
    ],
  }
}
