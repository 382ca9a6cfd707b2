import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { filesIn } from '../../src/cli/files.ts'
import { compiled } from './cli.ts'
import { bundle, split } from './runtime.ts'

/** A site runs in chunks after `flexedge deploy`, and in one file after `wrangler deploy`. */
export const BUILDS = [
  ['split', split],
  ['unsplit', bundle],
]

/** Holds a release's two sites to the types of today's package. */
export function expectToCompile(release) {
  const sources = filesIn(release).filter((file) => file.endsWith('.ts'))
  expect(sources).toEqual(expect.arrayContaining(['example/index.ts', 'starter/index.ts']))
  compiled(Object.fromEntries(sources.map((file) => [file, readFileSync(join(release, file))])))
}

export async function expectAnswers(site, answers, headers) {
  for (const [path, answer] of Object.entries(answers)) {
    const response = await fetch(site.origin + path, { redirect: 'manual', headers })
    const location = response.headers.get('Location') ?? undefined
    expect({ status: response.status, location, body: await response.text() }, path).toEqual(answer)
  }
}

/** Waits for the work that a migration has queued, and empties the caches. */
export async function finishUpgrade(site) {
  await expect
    .poll(async () => (await site.json('GET', '/status')).pending, { timeout: 60_000 })
    .toBe(0)
  await site.result('purge', '--everything')
}

/** How many routes a release had, and those of them that the site lacks. */
export async function lostRoutes(site, release) {
  const { paths } = await site.json('GET', '/openapi.json')
  const unnamed = (route) => route.replace(/\{\w+\}/g, '{}')
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => unnamed(`${method.toUpperCase()} ${path}`)),
  )
  const released = readFileSync(join(release, 'routes.txt'), 'utf8').trim().split('\n').map(unnamed)
  return [released.length, released.filter((route) => !routes.includes(route))]
}
