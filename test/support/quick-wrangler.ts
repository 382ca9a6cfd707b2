// A preload that shortens the start of this project's wrangler, which the tests start hundreds of times.
import { hash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs'
import Module, { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { constants, Script } from 'node:vm'

const wrangler = createRequire(import.meta.url).resolve('wrangler')
const require = createRequire(wrangler)

/** Until the function that it gives is called, `require` gives the stand-in for this package. */
function postpone(name, standIn) {
  const file = require.resolve(name)
  require.cache[file] = { exports: standIn, loaded: true }
  return () => {
    if (require.cache[file]?.exports === standIn) delete require.cache[file]
    return require(file)
  }
}

/** A class whose instances are made at their first use. */
const lazyClass = (load) =>
  function Lazy(...given) {
    let made
    function get(_, key) {
      made ??= new (load())(...given)
      return typeof made[key] === 'function' ? made[key].bind(made) : made[key]
    }
    return new Proxy({}, { get })
  }

// Cloudflare's SDK has a thousand files. Each command makes a client, but few use it.
const Client = lazyClass(() => loadShims() && loadSdk())
Object.defineProperties(Client, {
  Cloudflare: { value: Client },
  APIError: { get: () => require('cloudflare/error').APIError },
})
const loadShims = postpone('cloudflare/shims/web', {})
const loadSdk = postpone('cloudflare', Client)

// A deploy runs nothing in Miniflare. As it loads, wrangler only makes a Mutex and extends Log.
function Log(...given) {
  Object.setPrototypeOf(Log.prototype, loadMiniflare().Log.prototype)
  return Reflect.construct(loadMiniflare().Log, given, new.target)
}
const early = { Log, Mutex: lazyClass(() => loadMiniflare().Mutex) }
const loadMiniflare = postpone(
  'miniflare',
  new Proxy({}, { get: (_, key) => early[key] ?? loadMiniflare()[key] }),
)

const CACHE = join(import.meta.dirname, '../../dist/compile-cache/wrangler')
const LAUNCHER = join(dirname(wrangler), '../bin/wrangler.js')
const isWrangler = process.argv[1]?.endsWith('wrangler.js')
const undici = require.resolve('undici')
const LARGE_FILES = [wrangler, require.resolve('miniflare'), undici]
const REQUEST = require.resolve('undici/lib/web/fetch/request.js')

/** Undici's hundred files as one. Wrangler also requires one of them by its path. */
const bundledUndici = () =>
  require('esbuild').buildSync({
    stdin: {
      contents: `
        module.exports = require(${JSON.stringify(undici)})
        require.cache[${JSON.stringify(REQUEST)}] = { exports: require(${JSON.stringify(REQUEST)}), loaded: true }`,
      resolveDir: dirname(undici),
    },
    bundle: true,
    keepNames: true,
    platform: 'node',
    write: false,
  }).outputFiles[0].text

const codeOf = (file) => (file === undici ? bundledUndici() : readFileSync(file, 'utf8'))

function save(file, content) {
  // Others may be reading it.
  const own = `${file}.${process.pid}`
  mkdirSync(CACHE, { recursive: true })
  writeFileSync(own, content)
  renameSync(own, file)
}

/** In ASCII, megabytes of code need no decoding, and stay off the heap. */
const escaped = (code) =>
  code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)

function compile(filename) {
  const fileOf = (...key) =>
    join(CACHE, hash('sha1', JSON.stringify([filename, statSync(filename).ctimeMs, ...key])))
  const source = `${fileOf()}.js`
  // Each command runs other functions, and a cache has only those that its first process ran.
  const cache = fileOf(process.version, process.execArgv, isWrangler && process.argv[2])
  if (!existsSync(source)) save(source, Module.wrap(escaped(codeOf(filename))))
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined
  const script = new Script(readFileSync(source, 'latin1'), {
    filename,
    cachedData,
    importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  })
  // Node's compile cache has only what is compiled before a file runs. This one is written at the exit.
  if (!cachedData || script.cachedDataRejected)
    process.once('exit', () => save(cache, script.createCachedData()))
  return script.runInThisContext()
}

const loadScript = Module._extensions['.js']
Module._extensions['.js'] = (module, path) => {
  // The launcher would only start a second Node, without warnings, and pass signals on to it.
  const filename = path === LAUNCHER ? wrangler : path
  if (path === LAUNCHER) process.removeAllListeners('warning')
  if (!LARGE_FILES.includes(filename)) return loadScript(module, filename)
  const given = [module.exports, createRequire(filename), module, filename, dirname(filename)]
  compile(filename).apply(module.exports, given)
}
