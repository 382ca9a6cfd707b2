// A preload that halves the start of this project's wrangler, which the tests start hundreds of times.
import { hash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs'
import Module, { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { constants, Script } from 'node:vm'

const wrangler = createRequire(import.meta.url).resolve('wrangler')
const require = createRequire(wrangler)

// Cloudflare's SDK has a thousand files. Each command makes a client, but few use it.
const sdk = require.resolve('cloudflare')

function LazyClient(options) {
  let client
  function get(_, key) {
    if (require.cache[sdk]?.exports === LazyClient) delete require.cache[sdk]
    client ??= new (require(sdk))(options)
    return client[key]
  }
  return new Proxy({}, { get })
}
Object.defineProperties(LazyClient, {
  Cloudflare: { value: LazyClient },
  APIError: { get: () => require('cloudflare/error').APIError },
})
require.cache[sdk] = { exports: LazyClient, loaded: true }

// Node's compile cache has only what is compiled before a file runs. This one is written at the exit.
const CACHE = join(import.meta.dirname, '../../dist/compile-cache/wrangler')
const LARGE_FILES = [wrangler, require.resolve('miniflare')]

function compile(source, filename) {
  const key = [filename, statSync(filename).ctimeMs, process.version, process.execArgv]
  const cache = join(CACHE, hash('sha1', JSON.stringify(key)))
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined
  const script = new Script(Module.wrap(source), {
    filename,
    cachedData,
    importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  })
  if (!cachedData || script.cachedDataRejected)
    process.once('exit', () => {
      // Others may be reading it.
      const own = `${cache}.${process.pid}`
      mkdirSync(CACHE, { recursive: true })
      writeFileSync(own, script.createCachedData())
      renameSync(own, cache)
    })
  return script.runInThisContext()
}

const { _compile } = Module.prototype
Module.prototype._compile = function (source, filename, ...rest) {
  if (!LARGE_FILES.includes(filename)) return _compile.call(this, source, filename, ...rest)
  const given = [this.exports, createRequire(filename), this, filename, dirname(filename)]
  return compile(source, filename).apply(this.exports, given)
}
