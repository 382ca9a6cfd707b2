import { execFileSync, spawnSync } from 'node:child_process'
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { expect, it } from 'vitest'
import { folderWith } from '../support/cli.ts'

const json = (value) => `${JSON.stringify(value, null, 2)}\n`

it('releases only a clean main that passes its tests, and then sets each version, tags and packs', () => {
  const folder = folderWith({
    'package.json': json({
      name: 'flexedge',
      version: '0.9.0',
      scripts: { 'test:release': 'echo Released suites' },
    }),
    'create/package.json': json({
      name: 'create-flexedge',
      version: '0.9.0',
      dependencies: { flexedge: '^0.9.0' },
    }),
    'starters/blog/package.json': json({ dependencies: { flexedge: '^0.9.0', other: '^0.9.0' } }),
    'docs/tutorial.md': 'npx --package ./flexedge-0.9.0.tgz',
    '.ci/run': '#!/bin/sh\nexit "$CI_CODE"\n',
    '.gitignore': 'dist\n',
  })
  chmodSync(join(folder, '.ci/run'), 0o755)
  const git = (...args) => execFileSync('git', args, { cwd: folder, encoding: 'utf8' }).trim()
  git('init', '--quiet', '--initial-branch=main')
  git('config', 'user.name', 'Test')
  git('config', 'user.email', 'test@site.test')
  git('add', '.')
  git('commit', '--quiet', '--message=First')
  function release(version, CI_CODE = '0') {
    const env = {
      ...process.env,
      CI_CODE,
      npm_config_offline: 'true',
      npm_config_update_notifier: 'false',
    }
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [resolve('scripts/release.ts'), version],
      { cwd: folder, env, encoding: 'utf8' },
    )
    return `${status} ${stderr}${stdout}`
  }

  expect(release('next')).toMatch(/^1 Give the new version/)
  expect(release('0.9.0')).toMatch(/^1 The version must be higher than 0.9.0/)
  expect(release('0.10.0', '1')).toMatch(/^1 Command failed: .ci\/run/)
  git('switch', '--quiet', '--create', 'other')
  expect(release('0.10.0')).toMatch(/^1 A release is made from main/)
  git('switch', '--quiet', 'main')
  writeFileSync(join(folder, 'notes.txt'), '')
  expect(release('0.10.0')).toMatch(/^1 Commit or stash/)
  git('clean', '--force')
  expect(git('tag') + git('status', '--porcelain')).toBe('')

  expect(release('0.10.0')).toMatch(/^0 .*Released suites.*npm publish/s)
  expect([git('describe'), git('status', '--porcelain')]).toEqual(['v0.10.0', ''])
  expect(git('grep', '-F', '0.9.0')).toBe('starters/blog/package.json:    "other": "^0.9.0"')
  expect(readFileSync(join(folder, 'docs/tutorial.md'), 'utf8')).toContain('flexedge-0.10.0.tgz')
  expect(readdirSync(join(folder, 'dist/release'))).toEqual([
    'create-flexedge-0.10.0.tgz',
    'flexedge-0.10.0.tgz',
  ])
})
