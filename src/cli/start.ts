// Runs `wrangler dev` with the given arguments, and fills an empty database with the site's content.
import { fork } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { ensureDevVars } from './dev-vars.ts'

const CONTENT = 'site/content.json'
const MEDIA = 'site/media'

async function loadContent(origin: string, token: string): Promise<void> {
  const headers = { Authorization: `Bearer ${token}` }
  // Every page hangs from the root, so a site without one is empty.
  let response = await fetch(`${origin}/api/pages/`, { headers })
  if (response.status === 404) {
    for (const name of readdirSync(MEDIA)) {
      const body = readFileSync(join(MEDIA, name))
      await fetch(`${origin}/api/media?${new URLSearchParams({ name })}`, {
        method: 'POST',
        headers,
        body,
      })
    }
    response = await fetch(`${origin}/api/import`, {
      method: 'POST',
      headers,
      body: readFileSync(CONTENT),
    })
    if (response.ok) console.log(`Loaded ${CONTENT} into the empty database.`)
  }
  if (!response.ok) throw new Error(((await response.json()) as { detail: string }).detail)
}

async function greet(origin: string, token = ''): Promise<void> {
  try {
    await loadContent(origin, token)
  } catch (error) {
    console.error(`Could not load ${CONTENT}: ${(error as Error).message}`)
  }
  console.log(`
  Site     ${origin}/
  Sitemap  ${origin}/sitemap.xml?human
  API      ${origin}/api/pages/  (the bearer token is ADMIN_TOKEN in .dev.vars)
`)
}

function originIn(message: unknown, secure: boolean): string | undefined {
  const { event, ip, port } = typeof message === 'string' ? JSON.parse(message) : {}
  if (event !== 'DEV_SERVER_READY') return undefined
  const host = ['0.0.0.0', '::', '*'].includes(ip) ? 'localhost' : ip.includes(':') ? `[${ip}]` : ip
  return `${secure ? 'https' : 'http'}://${host}:${port}`
}

const { ADMIN_TOKEN } = ensureDevVars()
const options = process.argv.slice(2)
const manifest = createRequire(`${process.cwd()}/`).resolve('wrangler/package.json')
const wrangler = fork(join(dirname(manifest), 'bin/wrangler.js'), ['dev', ...options])

let greeted = false
wrangler.on('message', (message) => {
  const origin = originIn(message, /--local-protocol[= ]https/.test(options.join(' ')))
  if (!origin || greeted) return
  greeted = true
  void greet(origin, ADMIN_TOKEN)
})
wrangler.on('exit', (code) => process.exit(code ?? 0))
for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => wrangler.kill(signal))
