import { expect, it } from 'vitest'
import { withLiveReload } from '../../src/cli/build/live-reload.ts'

const toUrl = (code) => `data:text/javascript,${encodeURIComponent(code)}`
const FETCH = "fetch() { throw new Error('Broken') }"

it.each([
  ['an object', `{ ${FETCH}, scheduled() {} }`],
  ['frozen', `Object.freeze({ ${FETCH}, scheduled() {} })`],
  ['a class', `class { ${FETCH} scheduled() {} }`],
])('gives the script to a page that throws, where the worker is %s', async (_name, code) => {
  const entry = await import(toUrl(withLiveReload(toUrl(`export default ${code}`))))
  const worker = entry.default.prototype ? new entry.default() : entry.default
  const get = (path, headers) => worker.fetch(new Request(`http://localhost${path}`, { headers }))

  const response = await get('/', { 'Upgrade-Insecure-Requests': '1' })
  const [script, frame] = (await response.text()).match(/(?<=src=")[^"]+/g)
  expect([response.status, (await get(script)).status]).toEqual([500, 200])
  await expect(get(frame)).rejects.toThrow('Broken')
  await expect(get('/')).rejects.toThrow('Broken')
  expect(worker.scheduled).toBeDefined()
})
