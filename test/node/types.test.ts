import { spawnSync } from 'node:child_process'
import { expect, it } from 'vitest'

it('infers the types in test/types, and refuses what is marked there', () => {
  const { status, stdout } = spawnSync('npx', ['tsc', '-p', 'test/types'], { encoding: 'utf8' })
  expect([stdout, status]).toEqual(['', 0])
})
