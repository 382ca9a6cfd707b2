/**
 * Wrangler creates what a worker's bindings lack, but has no location for a database, and stops at
 * whatever a failed deploy has left. So those are settled first, and named to it.
 */
import { relative } from 'node:path'
import type { Unstable_RawConfig } from 'wrangler'
import { Failure } from '../command-line.ts'
import { edited } from '../configuration.ts'
import { NEAR_HERE, offerPlacement } from './location.ts'
import { jsonIn, type Remote } from './run.ts'
import type { Target } from './target.ts'

/** What to add to a binding in the configuration. */
type Link = readonly [binding: string, settings: object]

const KINDS = ['d1_databases', 'kv_namespaces', 'r2_buckets'] as const

/** The name that wrangler gives it. */
const nameFor = ({ worker }: Target, binding: string): string =>
  `${worker}-${binding.toLowerCase().replaceAll('_', '-')}`

function reuse(binding: string, name: string, settings: object): Link {
  console.error(`"${name}" exists already, and becomes ${binding} with all that it holds.`)
  return [binding, settings]
}

/** The names of the bindings that a worker has, its variables among them. Undefined if they cannot be told. */
export async function deployedBindings(remote: Remote): Promise<string[] | undefined> {
  const list = await remote(['versions', 'list', '--json'])
  const latest = list.ok ? jsonIn<{ id: string }[]>(list, 'The versions').at(-1) : undefined
  const version = latest && (await remote(['versions', 'view', latest.id, '--json']))
  if (!version?.ok) return undefined
  type Version = { resources: { bindings?: { name: string }[] } }
  return (jsonIn<Version>(version, 'The version').resources.bindings ?? []).map(({ name }) => name)
}

async function buckets(target: Target, remote: Remote, bound: readonly string[]): Promise<Link[]> {
  const links: Link[] = []
  for (const { binding, bucket_name, jurisdiction } of target.config.r2_buckets) {
    if (bound.includes(binding)) continue
    const where = jurisdiction ? ['--jurisdiction', jurisdiction] : []
    const { ok, out, errors } = await remote(['r2', 'bucket', 'list', ...where])
    if (errors.includes('[code: 10042]'))
      throw new Failure('R2 is not enabled on this account. Nothing was created or deployed.', [
        'Enable it in the Cloudflare dashboard, under R2, and deploy again.',
        `Or do without uploads: take the binding ${binding} out of ${relative('.', target.configFile)}.`,
      ])
    if (bucket_name) continue
    if (!ok) throw new Failure(`The buckets could not be read:\n${errors}`)
    const name = nameFor(target, binding)
    if (out.match(/(?<=^name: +)\S+/gm)?.includes(name))
      links.push(reuse(binding, name, { bucket_name: name }))
  }
  return links
}

async function namespaces(
  target: Target,
  remote: Remote,
  bound: readonly string[],
): Promise<Link[]> {
  const open = target.config.kv_namespaces.filter(
    ({ binding, id }) => !id && !bound.includes(binding),
  )
  if (open.length === 0) return []
  const all = jsonIn<{ id: string; title: string }[]>(
    await remote(['kv', 'namespace', 'list']),
    'The KV namespaces',
  )
  return open.flatMap(({ binding }) => {
    const found = all.find(({ title }) => title === nameFor(target, binding))
    return found ? [reuse(binding, found.title, { id: found.id })] : []
  })
}

async function databases(
  target: Target,
  remote: Remote,
  bound: readonly string[],
  location: string | undefined,
): Promise<Link[]> {
  const open = target.config.d1_databases.filter(
    ({ binding, database_id }) => !database_id && !bound.includes(binding),
  )
  const all =
    open.length > 0
      ? jsonIn<{ name: string }[]>(await remote(['d1', 'list', '--json']), 'The databases')
      : []
  const links: Link[] = []
  let isMade = false
  for (const { binding, database_name, jurisdiction } of open) {
    const name = database_name ?? nameFor(target, binding)
    if (all.some((database) => database.name === name)) {
      links.push(reuse(binding, name, { database_name: name }))
    } else if (location) {
      if (jurisdiction)
        throw new Failure(
          `${binding} has a jurisdiction, which decides its place. Leave out --location.`,
        )
      const { ok, errors } = await remote(['d1', 'create', name, '--location', location])
      if (!ok) throw new Failure(`The database "${name}" could not be created:\n${errors}`)
      console.error(`Created the database "${name}" in ${location}.`)
      links.push([binding, { database_name: name }])
      isMade = true
    } else if (!jurisdiction) console.error(NEAR_HERE)
  }
  if (location && isMade) offerPlacement(target, location)
  else if (location) console.error('--location does nothing: the database exists, and cannot move.')
  return links
}

const linked = (target: Target, links: ReadonlyMap<string, object>): Unstable_RawConfig =>
  edited(target, (section) => {
    for (const kind of KINDS)
      for (const entry of section[kind] ?? []) Object.assign(entry, links.get(entry.binding))
  })

/** The configuration to deploy with, if the site's own will not do. Later deploys inherit the bindings. */
export async function provision(
  target: Target,
  remote: Remote,
  bound: readonly string[],
  location: string | undefined,
): Promise<Unstable_RawConfig | undefined> {
  // R2 comes first, since an account may lack it, and D1 last, since only that creates anything.
  const links = new Map([
    ...(await buckets(target, remote, bound)),
    ...(await namespaces(target, remote, bound)),
    ...(await databases(target, remote, bound, location)),
  ])
  return links.size > 0 ? linked(target, links) : undefined
}
