import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { parseEnv } from 'node:util'

/** A copy of the project that a test may edit. */
export function copyProject() {
  const copy = mkdtempSync(join(tmpdir(), 'flexedge-copy-'))
  for (const entry of [
    'src',
    'blocks',
    'plugins',
    'modules',
    'site',
    'scripts',
    'package.json',
    'tsconfig.json',
    'wrangler.toml',
  ]) {
    cpSync(entry, join(copy, entry), { recursive: true })
  }
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'))
  return copy
}

/** Runs `npm start` on a free port. Without `state`, it gets an empty database of its own. */
export async function startDevServer({ cwd = '.', state, words = [] } = {}) {
  const directory = state ?? mkdtempSync(join(tmpdir(), 'flexedge-'))
  const options = ['--port', '0', '--inspector-port', '0', '--persist-to', directory, ...words]
  const child = spawn('npm', ['start', '--', ...options], { cwd, detached: true })
  const exited = once(child, 'close')
  let output = ''
  const origin = await new Promise((ready, reject) => {
    const listen = (data) => {
      output += data
      const address = /Site +(http\S+)\/\n[\s\S]*\n\n/.exec(output)
      if (address) ready(address[1])
    }
    child.stdout.on('data', listen)
    child.stderr.on('data', listen)
    exited.then(() => reject(new Error(`npm start ended early:\n${output}`)))
  })
  const secrets = parseEnv(readFileSync(join(cwd, '.dev.vars'), 'utf8'))

  return {
    origin,
    secrets,
    output: () => output,
    fetch: (path, init) => fetch(origin + path, init),
    api: (method, path, body) =>
      fetch(`${origin}/api${path}`, {
        method,
        headers: { Authorization: `Bearer ${secrets.ADMIN_TOKEN}` },
        body: body?.constructor === Object ? JSON.stringify(body) : body,
      }),
    async stop() {
      process.kill(-child.pid, 'SIGTERM')
      await exited
      if (!state) rmSync(directory, { recursive: true, force: true })
    },
  }
}
