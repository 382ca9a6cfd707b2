import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { readOrCreateVars } from '../../src/cli/secrets.ts'
import { folderWith } from '../support/cli.ts'

it('makes secrets once, and gives the same to whoever comes next', () => {
  const file = join(folderWith({}), '.dev.vars')
  const first = readOrCreateVars(file)
  expect(first.ADMIN_TOKEN).toMatch(/^[0-9a-f]{64}$/)
  expect(readOrCreateVars(file)).toEqual(first)
})

it("leaves a developer's own file as it is", () => {
  const own = '# mine\nADMIN_TOKEN="open sesame"\n'
  const file = join(folderWith({ '.dev.vars': own }), '.dev.vars')
  expect(readOrCreateVars(file)).toEqual({ ADMIN_TOKEN: 'open sesame' })
  expect(readFileSync(file, 'utf8')).toBe(own)
})

it('does not hide a failure to write', () => {
  expect(() => readOrCreateVars(join(folderWith({}), 'absent', '.dev.vars'))).toThrow('ENOENT')
})

it('adds the secrets to a file that was begun for another setting', () => {
  const file = join(folderWith({ '.dev.vars': '# mine\nWEBHOOK_SECRET=kept' }), '.dev.vars')
  expect(readOrCreateVars(file)).toMatchObject({
    WEBHOOK_SECRET: 'kept',
    ADMIN_TOKEN: expect.stringMatching(/^\w{64}$/),
  })
  expect(readFileSync(file, 'utf8')).toMatch(/^# mine\n/)
})
