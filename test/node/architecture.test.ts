import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { filesIn } from '../../src/cli/files.ts'

/** What each folder may import, besides itself and the folders without I/O. */
const MAY_IMPORT = {
  http: ['sync', 'cache', 'store'],
  sync: ['cache', 'store'],
  cache: ['store'],
  store: [],
  cli: [],
  admin: [],
}

const importsOf = (file) =>
  Array.from(
    readFileSync(file, 'utf8').matchAll(/(?:from |import\()'([^']+)'/g),
    ([, path]) => path,
  )
const sources = (folder) =>
  filesIn(folder)
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => join(folder, file))
const layerOf = (file) => file.split('/')[1]

it('has imports that point one way', () => {
  const upward = sources('src')
    .filter((file) => file !== 'src/index.ts')
    .flatMap((file) =>
      importsOf(file)
        .filter((path) => path.startsWith('.'))
        .map((path) => layerOf(join(dirname(file), path)))
        .filter(
          (layer) =>
            layer in MAY_IMPORT &&
            layer !== layerOf(file) &&
            !MAY_IMPORT[layerOf(file)]?.includes(layer),
        )
        .map((layer) => `${file} → ${layer}`),
    )
  expect(upward).toEqual([])
})

it('has plugins and sites that use only the public API', () => {
  const reaching = ['plugins', 'site', 'starter']
    .flatMap(sources)
    .filter((file) => importsOf(file).some((path) => path.includes('/src/')))
  expect(reaching).toEqual([])
})
