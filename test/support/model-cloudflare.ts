/** As much of Cloudflare's API as wrangler needs to deploy a site. What is uploaded really runs. */
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { Hono } from 'hono'
import { modelEdge } from './model-edge.ts'

class ApiError extends Error {
  constructor(status, code, message) {
    super(message)
    Object.assign(this, { status, code })
  }
}

const refuse = (...reason) => {
  throw new ApiError(...reason)
}
const NO_R2 = 'Please enable R2 through the Cloudflare Dashboard.'
const NO_WORKER = 'This Worker does not exist on your account.'

/** Its name is also its subdomain on workers.dev. */
const accountOf = (name, index) => ({
  id: String(index + 1).repeat(32),
  name,
  hasR2: true,
  refusesUploads: false,
  workers: {},
  databases: [],
  namespaces: [],
  buckets: [],
})

function create(list, key, resource, ...conflict) {
  if (list.some((other) => other[key] === resource[key])) refuse(...conflict)
  list.push(resource)
  return resource
}

function resourceRoutes(on) {
  const r2 = (account) => (account.hasR2 ? account.buckets : refuse(403, 10042, NO_R2))
  on('GET', '/storage/kv/namespaces', ({ account, list }) => list(account.namespaces))
  on('POST', '/storage/kv/namespaces', async ({ account, json }) => {
    const namespace = { id: crypto.randomUUID(), ...(await json()) }
    return create(account.namespaces, 'title', namespace, 400, 10014, 'This title already exists')
  })
  on('GET', '/d1/database', ({ account, list }) => list(account.databases))
  on('POST', '/d1/database', async ({ account, json }) => {
    const database = { uuid: crypto.randomUUID(), ...(await json()) }
    return create(account.databases, 'name', database, 400, 7502, 'This name already exists')
  })
  on('GET', '/d1/database/:id', ({ account, id }) => {
    const found = account.databases.find(({ uuid, name }) => [uuid, name].includes(id))
    return found ?? refuse(404, 7404, 'The database could not be found')
  })
  on('GET', '/r2/buckets', ({ account }) => ({ buckets: r2(account) }))
  on('POST', '/r2/buckets', async ({ account, json }) =>
    create(r2(account), 'name', await json(), 409, 10004, 'The bucket already exists'),
  )
  on(
    'GET',
    '/r2/buckets/:id',
    ({ account, id }) =>
      r2(account).find(({ name }) => name === id) ??
      refuse(404, 10006, 'The bucket does not exist'),
  )
}

const FILE_TYPES = {
  'text/plain': 'Text',
  'application/octet-stream': 'Data',
  'application/wasm': 'CompiledWasm',
}

/** In the form that `split` gives, with the source maps by their names. */
async function scriptIn(form, main) {
  const script = { chunks: [], files: [], maps: {} }
  for (const [path, part] of form) {
    const name = path.replace('./', '')
    if (name === 'metadata') continue
    if (part.type === 'application/source-map') script.maps[name] = JSON.parse(await part.text())
    else if (part.type in FILE_TYPES)
      script.files.push({ name, type: FILE_TYPES[part.type], contents: await part.bytes() })
    else script.chunks[name === main ? 'unshift' : 'push']({ name, text: await part.text() })
  }
  return script
}

async function upload({ account, name, request }) {
  const form = await request.formData()
  const metadata = JSON.parse(form.get('metadata'))
  const old = account.workers[name]?.bindings ?? []
  if (account.refusesUploads) refuse(400, 10021, 'Script startup exceeded CPU time limit.')
  if (!account.hasR2 && metadata.bindings.some((binding) => binding.name === 'MEDIA'))
    refuse(400, 10136, NO_R2)
  const given = metadata.bindings.map((binding) =>
    binding.type === 'inherit'
      ? (old.find((each) => each.name === binding.name) ?? refuse(400, 10057, 'Nothing to inherit'))
      : { ...binding, ...(binding.database_id && { id: binding.database_id }) },
  )
  const kept = old.filter(
    ({ type, name }) =>
      metadata.keep_bindings?.includes(type) && !given.some((each) => each.name === name),
  )
  account.workers[name] ??= { domains: [], routes: [], observability: metadata.observability }
  Object.assign(account.workers[name], {
    script: await scriptIn(form, metadata.main_module),
    compatibilityDate: metadata.compatibility_date,
    compatibilityFlags: metadata.compatibility_flags,
    bindings: [...given, ...kept],
    cache: metadata.cache_options?.enabled,
    placement: metadata.placement,
  })
  const id = crypto.randomUUID()
  return { id, tag: name, deployment_id: id, resources: { script: { etag: id } } }
}

function workerRoutes(on) {
  /** For a route of a worker that has to exist. */
  const of = (method, path, answer) =>
    on(method, `/workers/${path}`, (call) =>
      answer(call.account.workers[call.name] ?? refuse(404, 10007, NO_WORKER), call),
    )
  const visible = ({ bindings }) =>
    bindings.map((each) => (each.type === 'secret_text' ? { ...each, text: undefined } : each))
  const version = { id: crypto.randomUUID(), metadata: { created_on: '2026-12-01T00:00:00Z' } }
  const subdomain = ({ isOnWorkersDev = false, hasPreviews = false }) => ({
    enabled: isOnWorkersDev,
    previews_enabled: hasPreviews,
  })

  on('GET', '/workers/subdomain', ({ account }) => ({ subdomain: account.name }))
  on('PUT', '/workers/scripts/:name', upload)
  // With no bucket to fill, it has all the files already.
  on('POST', '/workers/scripts/:name/assets-upload-session', () => ({ jwt: 'done', buckets: [] }))
  of('POST', 'scripts/:name/versions', (_, call) => upload(call))
  of('GET', 'scripts/:name/versions', () => ({ items: [version] }))
  of('GET', 'scripts/:name/versions/:id', (worker) => ({
    ...version,
    resources: { bindings: visible(worker) },
  }))
  of('GET', 'services/:name', (_, { name }) => ({
    default_environment: { script: { tag: name, tags: [], last_deployed_from: 'wrangler' } },
  }))
  of('GET', 'workers/:name', (worker) => ({ subdomain: subdomain(worker) }))
  of('GET', 'scripts/:name/settings', (worker) => ({ bindings: visible(worker) }))
  of('PATCH', 'scripts/:name/script-settings', async (worker, { json }) => {
    worker.observability = (await json()).observability ?? worker.observability
    return {}
  })
  of('GET', 'scripts/:name/secrets', (worker) =>
    visible(worker).filter(({ type }) => type === 'secret_text'),
  )
  of('PUT', 'scripts/:name/secrets', async (worker, { json }) => {
    const secret = await json()
    const others = worker.bindings.filter(
      ({ name, type }) => name !== secret.name || type !== secret.type,
    )
    create(others, 'name', secret, 400, 10053, `Binding name '${secret.name}' already in use.`)
    worker.bindings = others
    return { name: secret.name }
  })
  of('GET', 'scripts/:name/deployments', () => ({
    deployments: [{ id: 'current', versions: [{ version_id: version.id, percentage: 100 }] }],
  }))
  of('POST', 'scripts/:name/deployments', () => ({ id: 'current' }))
  of('POST', 'scripts/:name/subdomain', async (worker, { json }) => {
    const { enabled, previews_enabled = enabled } = await json()
    return subdomain(
      Object.assign(worker, { isOnWorkersDev: enabled, hasPreviews: previews_enabled }),
    )
  })
  of('PUT', 'scripts/:name/schedules', async (_, { json }) => ({ schedules: await json() }))
  of('PUT', 'scripts/:name/routes', async (worker, { json }) => {
    worker.routes = await json()
    return worker.routes
  })
  of('POST', 'scripts/:name/domains/changeset', () => ({
    added: [],
    removed: [],
    updated: [],
    conflicting: [],
  }))
  of('PUT', 'scripts/:name/domains/records', async (worker, { json }) => {
    worker.domains = (await json()).origins.map(({ hostname }) => hostname)
    return []
  })
}

function apiOf(accounts) {
  const app = new Hono().basePath('/client/v4')
  const answer = (method, path, handle) =>
    app.on(method, path, async (c) => {
      const result = await handle({
        ...c.req.param(),
        account: accounts.find(({ id }) => id === c.req.param('account')),
        request: c.req.raw,
        json: () => c.req.json(),
        list: (items) => (Number(c.req.query('page') ?? 1) > 1 ? [] : items),
      })
      return c.json({ success: true, errors: [], messages: [], result })
    })
  const named = () => accounts.map(({ id, name }) => ({ id, name }))
  answer('GET', '/user/tokens/verify', () => ({ status: 'active' }))
  answer('GET', '/user', () => ({ email: 'owner@example.test' }))
  answer('GET', '/accounts', named)
  answer('GET', '/memberships', () => named().map((account) => ({ account, roles: [] })))
  answer('GET', '/zones', () => [{ id: 'zone', name: 'example.test' }])
  answer('GET', '/zones/zone/workers/routes', () => [])
  for (const declare of [resourceRoutes, workerRoutes])
    declare((method, path, handle) => answer(method, `/accounts/:account${path}`, handle))
  app.all('*', (c) => refuse(404, 7003, `The model has no ${c.req.method} ${c.req.path}`))
  return app.onError(({ status = 500, code = 0, message }, c) =>
    c.json({ success: false, errors: [{ code, message }], messages: [], result: null }, status),
  )
}

const matches = ({ pattern }, { host, pathname }) =>
  new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}$`).test(host + pathname)

/** Listens on a free port of loopback, and keeps the workers' storage in `folder`. */
export async function modelCloudflare(folder, accountNames) {
  const accounts = accountNames.map(accountOf)
  const api = apiOf(accounts)
  const edges = new Map()

  function edgeOf(worker) {
    if (!edges.has(worker)) edges.set(worker, modelEdge(worker, join(folder, String(edges.size))))
    return edges.get(worker)
  }

  const workerAt = (url) =>
    accounts
      .flatMap((account) => Object.entries(account.workers).map((entry) => [account, ...entry]))
      .find(
        ([account, name, { isOnWorkersDev, domains, routes }]) =>
          (isOnWorkersDev && url.host === `${name}.${account.name}.workers.dev`) ||
          domains.includes(url.host) ||
          routes.some((route) => matches(route, url)),
      )?.[2]

  async function visit(url, init = {}) {
    const call = { url, method: init.method, authorization: init.headers?.authorization }
    model.visits.push(call)
    const worker = workerAt(new URL(url))
    return (
      (await model.beforeVisit?.(call)) ??
      (worker ? edgeOf(worker).fetch(url, init) : new Response('Nothing is here', { status: 404 }))
    )
  }

  const server = createServer(async (request, reply) => {
    const { method, url, headers } = request
    const bytes = await buffer(request)
    const body = bytes.length > 0 ? bytes : undefined
    const { authorization } = headers
    const response = await (url.startsWith('/sites/')
      ? visit(url.replace('/sites/', 'https://'), {
          method,
          body,
          headers: authorization && { authorization },
        })
      : api.request(url, { method, body, headers }))
    reply.writeHead(response.status, { 'Content-Type': response.headers.get('Content-Type') ?? '' })
    reply.end(await response.bytes())
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')

  const model = {
    apiUrl: `http://127.0.0.1:${server.address().port}/client/v4`,
    accounts,
    /** Each request to a deployed site. */
    visits: [],
    /** May give a response in place of the site's. */
    beforeVisit: undefined,
    visit,
    edgeOf,
    async stop() {
      server.close().closeAllConnections()
      await Promise.all(Array.from(edges.values(), (edge) => edge.stop()))
    },
  }
  return model
}
