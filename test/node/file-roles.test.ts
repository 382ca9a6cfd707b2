import { fileKind } from 'flexedge/import'
import { expect, it } from 'vitest'

it.each([
  ['guide/a.md', 'source'],
  ['../mkdocs.yml', 'source'],
  ['guide/a.png', 'upload'],
  ['../static/a.png', 'upload'],
  ['guide/', 'folder'],
  ['../static/', 'folder'],
  ['guide/a.py', undefined],
  ['.github/a.md', undefined],
  ['node_modules/', undefined],
  ['../other/a.md', undefined],
  ['../other/a.png', undefined],
  ['../other/', undefined],
])('needs %s as %s', (path, role) => {
  expect(fileKind(path)).toBe(role)
})
