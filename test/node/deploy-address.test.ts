import { expect, it } from 'vitest'
import { addressesIn, isOutdated } from '../../src/cli/deploy/address.ts'

const DEV = 'https://site.one.workers.dev'
const [A, B] = ['https://a.test', 'https://b.test']

it("finds the addresses among wrangler's targets, with domains first", () => {
  expect(
    addressesIn([
      DEV,
      '*.sub.test/*',
      'folder.test/blog/*',
      'https://b.test/* (zone name: b.test)',
      '*c.test/*',
      'off.test (custom domain) [production: disabled, previews: enabled]',
      'a.test (custom domain - zone id: 1)',
      'schedule: * * * * *',
    ]),
  ).toEqual([A, B, 'https://c.test', DEV])
})

it.each([
  ['its workers.dev address beside a new domain', true, DEV, [A, DEV], undefined],
  ['a domain that has left the routes', true, A, [B], A],
  ['a domain that is no longer the first', false, A, [B, A], A],
  ['a domain that no deploy has set', false, A, [B], B],
  ['a domain where workers.dev is all that is left', false, A, [DEV], A],
  ["another worker's address", false, 'https://front.one.workers.dev', [A], A],
])('takes %s for outdated: %s', (_name, expected, siteUrl, addresses, lastAddress) => {
  expect(isOutdated(siteUrl, { worker: 'site' }, addresses, lastAddress)).toBe(expected)
})
