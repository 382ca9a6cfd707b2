import { expect, it } from 'vitest'
import { site as example } from '../../site/site.ts'
import { routesOf } from '../support/routes.ts'
import { exampleSite } from '../support/site.ts'
import { browserOf, signUp } from '../support/users.ts'

const screen = (path, details, actions = '', rowActions = '') => [
  ...Array.from(new Set(['', '/csv', details]), (end) => `GET /api/screens/${path}${end}`),
  ...Object.entries({ actions, rowActions }).flatMap(([kind, names]) =>
    (names.match(/\w+/g) ?? []).map((name) => `POST /api/screens/${path}/${kind}/${name}`),
  ),
]

// a: anonymous, m: member, r: read-only token, w: write token, e: editor, A: admin
const WHO_MAY = {
  amrweA: [
    'GET /api/openapi.json',
    'GET /api/session',
    'POST /api/session',
    'POST /api/session/link',
    'GET /api/previews/{secret}',
    'GET /api/probe/pages/{name}',
    'GET /media/{id}',
    'GET /media/{id}/{name}',
    'POST /api/session/reset',
    'GET /members/account',
    'GET /members/buy/{id}',
    'GET /stripe/return',
    'GET /stripe/return/{account}',
    'POST /stripe/portal',
    // There is no account 999, which everyone may learn.
    'POST /webhooks/stripe/{account}',
  ],
  '': ['POST /webhooks/purge', 'POST /webhooks/github', 'POST /webhooks/stripe'],
  meA: ['PUT /api/session/password', 'DELETE /api/session'],
  rweA: [
    ...[
      'check/code',
      'check/cost',
      'grants',
      'redirects',
      'pages',
      'pages/{path}',
      'outline',
      'access/{path}',
      'references/{path}',
      'trash',
      'drafts',
      'drafts/{id}',
      'drafts/{id}/history',
      'drafts/{id}/history/{state}',
      'media/{id}/uses',
      'name',
      'translations',
      'translations/{id}',
    ],
    ...[
      'revisions/{id}',
      'revisions/{id}/{rev}',
      'media',
      'media/{id}/original',
      'export',
      'imports',
      'seed',
      'seed/samples',
      'sync',
      'schema',
      'status',
      'check',
    ],
    ...['site', 'modules', 'media', 'pages', 'revisions', 'drafts', 'schedules', 'redirects'].map(
      (kind) => `backup/${kind}`,
    ),
  ]
    .map((path) => `GET /api/${path}`)
    .concat(
      ['PUT', 'PATCH', 'DELETE'].map((method) => `${method} /api/backup/exports/{export}`),
      ['POST /api/backup/exports/{export}/changes', 'POST /api/impact'],
    ),
  weA: [
    'POST /api/redirects',
    ...screen('members/paid-pages', '', '', 'add remove'),
    ...['PUT', 'DELETE'].map((method) => `${method} /api/drafts/{id}/presence`),
    'POST /api/redirects/import',
    'DELETE /api/redirects/{id}',
    ...['', '/csv'].map((path) => `GET /api/screens/forms/submissions${path}`),
    ...['show', 'delete'].map((name) => `POST /api/screens/forms/submissions/rowActions/${name}`),
    ...['PUT', 'PATCH', 'DELETE'].map((method) => `${method} /api/pages/{path}`),
    ...[
      'pages',
      'duplicate',
      'move',
      'reorder',
      'bulk',
      'media/{id}/replace',
      'trash/{id}/restore',
      'translations/{id}',
      'media',
      'import',
      'imports',
      'sync',
      'purge',
    ].map((path) => `POST /api/${path}`),
    ...['publish', 'preview', 'links'].map((action) => `POST /api/drafts/{id}/${action}`),
    ...['finish', 'undo'].map((action) => `POST /api/imports/{id}/${action}`),
    ...['trash/{id}', 'drafts/{id}', 'drafts/{id}/schedule', 'media/{id}'].map(
      (path) => `DELETE /api/${path}`,
    ),
    'PUT /api/drafts/{id}',
    'DELETE /api/seed/samples',
    ...['', '/csv'].map((path) => `GET /api/screens/sync/github${path}`),
    ...['sync', 'overwrite'].map((name) => `POST /api/screens/sync/github/actions/${name}`),
    'PATCH /api/media/{id}',
  ],
  A: [
    ...screen(
      'members/members',
      '/details',
      'grant withdraw links merge news',
      'grant withdraw links merge delete',
    ),
    ...screen('members/mailings', '', '', 'stop'),
    ...['purchases', 'products', 'customers'].flatMap((name) =>
      screen(`members/${name}`, '/details'),
    ),
    ...screen('stripe/stripe', '/details', 'backfill', 'stop resume'),
    ...screen('mailchimp/mailchimp', '', 'resync refusals', 'stop'),
    ...['forms', 'mail', 'members', 'stripe', 'mailchimp']
      .flatMap((name) => [name, `${name}/rows`])
      .flatMap((path) => ['GET', 'POST'].map((method) => `${method} /api/backup/modules/${path}`)),
    ...['users', 'tokens', 'sync/branches'].map((path) => `GET /api/${path}`),
    ...['users', 'users/{id}/link', 'tokens', 'reindex'].map((path) => `POST /api/${path}`),
    ...['site', 'revisions', 'drafts', 'schedules', 'redirects'].map(
      (kind) => `POST /api/backup/${kind}`,
    ),
    ...['trash', 'users', 'tokens'].flatMap((kind) => [
      `GET /api/backup/${kind}`,
      `POST /api/backup/${kind}`,
    ]),
    ...['users/{id}', 'users/{id}/sessions', 'tokens/{id}', 'sync/link'].map(
      (path) => `DELETE /api/${path}`,
    ),
    ...['GET', 'POST', 'DELETE'].map((method) => `${method} /api/probe/cron`),
    ...['request', 'image'].map((name) => `POST /api/probe/${name}`),
    'PATCH /api/users/{id}',
    ...['seed/content', 'seed/samples'].map((path) => `POST /api/${path}`),
    'POST /api/session/setup',
    'PUT /api/sync/link',
    ...['sync', 'sync/rows'].flatMap((path) =>
      ['GET', 'POST'].map((method) => `${method} /api/backup/modules/${path}`),
    ),
    ...['link', 'change', 'unlink'].map((name) => `POST /api/screens/sync/github/actions/${name}`),
  ],
}

it('lets each kind of caller use exactly the routes of the table, and lets no answer be cached', async () => {
  const site = await exampleSite({
    WEBHOOK_SECRET: `whsec_${btoa('x'.repeat(24))}`,
    GITHUB_WEBHOOK_SECRET: 'x',
  })
  const withToken = async (scope) => {
    const { secret } = await (await site.api('POST', '/tokens', { name: scope, scope })).json()
    return (method, path, body) =>
      browserOf(site)(method, path, body, { Authorization: `Bearer ${secret}` })
  }
  const callers = {
    a: browserOf(site),
    m: (await signUp(site, 'member')).call,
    r: await withToken('read'),
    w: await withToken('write'),
    e: (await signUp(site, 'editor')).call,
    A: (await signUp(site, 'admin')).call,
  }
  // Signing out comes last, since it works.
  const names = (await routesOf(example)).map(({ method, path }) => `${method} ${path}`)
  names.push(...names.splice(names.indexOf('DELETE /api/session'), 1))

  const found = {}
  for (const name of names) {
    const [method, path] = name.replace(/\{\w+\}/g, '999').split(' ')
    let allowed = ''
    for (const [letter, call] of Object.entries(callers)) {
      const response = await call(method, path, method === 'GET' ? undefined : {})
      expect(
        [response.status < 500, response.headers.get('Cache-Control')],
        `${name}: ${await response.text()}`,
      ).toEqual([true, 'no-store'])
      if (response.status !== 401 && response.status !== 403) allowed += letter
    }
    found[allowed] = [...(found[allowed] ?? []), name].sort()
  }
  expect(found).toEqual(
    Object.fromEntries(Object.entries(WHO_MAY).map(([who, routes]) => [who, routes.toSorted()])),
  )
})

it('has each of them in the OpenAPI description', async () => {
  const { paths } = await (await (await exampleSite()).fetch('/api/openapi.json')).json()
  const described = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  )
  expect(described.sort()).toEqual(Object.values(WHO_MAY).flat().sort())
})
