/** Brings the reference up to date, and checks the manual's samples and links. */

import { globSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { API, type Project } from 'typescript/sync'
import { apiReference } from './api-reference.ts'
import { commandReference } from './command-reference.ts'
import { compileSamples } from './compile-samples.ts'
import type { Problem } from './entry.ts'
import { limitReference } from './limit-reference.ts'
import { deadLinks } from './links.ts'
import { fillRegions } from './regions.ts'
import { routeReference } from './route-reference.ts'
import { badSamples, isTypeScript, samplesIn } from './samples.ts'

export const readManual = (): Map<string, string> =>
  new Map(
    globSync(['*.md', 'docs/**/*.md', 'starters/*/*.md'])
      .sort()
      .map((page) => [page, readFileSync(page, 'utf8')]),
  )

export interface Checked {
  /** With their generated parts as they should be. */
  pages: Map<string, string>
  problems: Problem[]
}

export async function checkManual(given: ReadonlyMap<string, string>): Promise<Checked> {
  using api = new API({ cwd: process.cwd() })
  const config = resolve('tsconfig.json')
  const project = api
    .createSnapshot({ openProjects: [config] })
    .getConfiguredProject(config) as Project
  const { pages, problems } = await fillRegions(given, {
    api: apiReference(project),
    routes: routeReference,
    commands: commandReference,
    limits: limitReference,
  })
  const samples = samplesIn(pages)
  return {
    pages,
    problems: [
      ...problems,
      ...deadLinks(pages),
      ...badSamples(samples.filter((sample) => !isTypeScript(sample))),
      ...compileSamples(api, project, pages, samples.filter(isTypeScript)),
    ],
  }
}
