import { env } from 'cloudflare:workers'
import { defineTemplate, field } from 'flexedge'
import { defineModule, route } from 'flexedge/module'
import { settle } from './background.ts'
import { startSite } from './site.ts'

export const page = defineTemplate({
  name: 'page',
  fields: { body: field.text() },
  render: ({ title, fields }) => `${title}|${fields.body}`,
})

/** A site whose `run` calls a function in a route of the first of these module definitions. */
export function moduleSite(
  [first = { name: 'test' }, ...others] = [],
  definition = {},
  settings = {},
) {
  let work
  const runner = route({ method: 'POST', path: '/run', access: 'open', handle: (ctx) => work(ctx) })
  const modules = [
    { ...first, routes: () => [runner, ...(first.routes?.() ?? [])] },
    ...others,
  ].map(defineModule)
  const site = startSite({ templates: [page], modules, ...definition }, settings)

  async function run(action, headers) {
    let outcome
    work = async (ctx) => {
      outcome = Promise.try(action, ctx)
      await outcome.catch(() => {})
    }
    const response = await site.fetch('/run', { method: 'POST', headers })
    if (!outcome) throw new Error(await response.text())
    await settle()
    return outcome
  }
  return { ...site, run, cron: () => site.cron().then(settle) }
}

export const rowsOf = async (query) => (await env.DB.prepare(query).all()).results
