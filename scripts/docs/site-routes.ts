/** The routes of a site with every module, and the OpenAPI document that it serves. */

import { build } from 'esbuild'
import type * as v from 'valibot'

export interface JsonSchema {
  type?: string
  const?: unknown
  enum?: unknown[]
  default?: unknown
  anyOf?: JsonSchema[]
  oneOf?: JsonSchema[]
  properties?: Record<string, JsonSchema>
  required?: string[]
}

export interface Parameter {
  name: string
  in: 'path' | 'query' | 'header'
  required?: boolean
  schema: JsonSchema
  example?: string
}

export interface Operation {
  summary: string
  description?: string
  security: { token?: string[] }[]
  parameters: Parameter[]
  requestBody?: { content: Record<string, { schema?: JsonSchema; example?: unknown }> }
}

/** The worker's own type needs the Workers runtime's, which scripts do not have. */
export interface DeclaredRoute {
  method: string
  path: string
  query?: v.GenericSchema
  body?: v.GenericSchema
  example?: { query?: unknown; body?: unknown }
}

export interface SiteRoutes {
  routes: DeclaredRoute[]
  paths: Record<string, Record<string, Operation>>
}

const SITE = `
import { defineTemplate } from 'flexedge'
import { forms } from 'flexedge/modules/forms'
import { mail } from 'flexedge/modules/mail'
import { mailchimp } from 'flexedge/modules/mailchimp'
import { members } from 'flexedge/modules/members'
import { stripe } from 'flexedge/modules/stripe'
import { githubSync } from 'flexedge/modules/sync'
import { githubRoutes } from './src/exports/github-compat/routes.ts'
import { apiRoutes } from './src/manage/api.ts'
import { allModuleRoutes } from './src/manage/modules/all-routes.ts'
import { Runtime } from './src/serve/runtime.ts'

const templates = [defineTemplate({ name: 'page', fields: {}, render: () => '' })]
const modules = [forms(), mail(), members(), stripe(), mailchimp(), githubSync]
const runtime = new Runtime({ templates, modules }, async (runtime) => githubRoutes(runtime))
export const routes = [...(await apiRoutes(runtime)), ...(await allModuleRoutes(runtime.modules))]
export const { paths } = await routes.find(({ path }) => path === '/api/openapi.json').handle()
`

/** Building the document needs no binding, so it runs on Node. */
export async function readSiteRoutes(): Promise<SiteRoutes> {
  const { outputFiles } = await build({
    stdin: { contents: SITE, loader: 'ts', resolveDir: '.' },
    conditions: ['workerd'],
    external: ['cloudflare:*', 'node:*'],
    bundle: true,
    format: 'esm',
    write: false,
  })
  // Without a name, a stack trace would have the whole bundle in each frame.
  const source = `${outputFiles[0]?.text}\n//# sourceURL=site-routes.js`
  return import(`data:text/javascript;base64,${Buffer.from(source).toString('base64')}`)
}
