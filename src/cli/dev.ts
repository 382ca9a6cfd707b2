import { fork } from 'node:child_process'
import type { Link, User } from '../core/protocol/users.ts'
import { DEV_NODE_FLAGS, prepareDev } from './build/dev.ts'
import { WranglerFlags } from './build/flags.ts'
import { Client } from './client.ts'
import type { CommandLine } from './command-line.ts'
import { DEV_VARS, readOrCreateVars } from './secrets.ts'
import { seed } from './seed.ts'
import { SEEDS_ITSELF } from './seed-files.ts'
import { STOP_SIGNALS } from './temporary.ts'
import { wranglerScript } from './wrangler.ts'

/** For the first admin, who is made if there is none. */
async function signInLink(client: Client): Promise<string> {
  const { users } = await client.call<{ users: User[] }>('GET', '/users?limit=1000')
  const admin = users.find(({ roles }) => roles.includes('admin'))
  const { secret } = admin
    ? await client.call<Link>('POST', `/users/${admin.id}/link?silent=true`)
    : (
        await client.call<{ link: Link }>('POST', '/users?silent=true', {
          email: 'admin@localhost',
          name: 'Admin',
          roles: ['admin'],
        })
      ).link
  return `${client.origin}/admin/#/sign-in/${secret}`
}

async function greet(client: Client, isEmpty: boolean): Promise<void> {
  const { origin } = client
  if (!isEmpty) await seed(client)
  const editor = await signInLink(client).then(
    (link) => `${link}  (signs you in once)`,
    (error) => `${origin}/admin/  (no sign-in link: ${error.message})`,
  )
  console.log(`
  Site     ${origin}/
  Editor   ${editor}
  Sitemap  ${origin}/sitemap.xml?human
  API      ${origin}/api/pages/  (the bearer token is ADMIN_TOKEN in ${DEV_VARS})
`)
}

function originIn(message: unknown, secure: boolean): string | undefined {
  const { event, ip, port } = typeof message === 'string' ? JSON.parse(message) : {}
  if (event !== 'DEV_SERVER_READY') return undefined
  const host = ['0.0.0.0', '::', '*'].includes(ip) ? 'localhost' : ip.includes(':') ? `[${ip}]` : ip
  return `${secure ? 'https' : 'http'}://${host}:${port}`
}

export async function dev({ args }: CommandLine): Promise<undefined> {
  const flags = new WranglerFlags(args.filter((arg) => arg !== '--empty'))
  process.chdir(flags.text('cwd') ?? '.')
  const script = wranglerScript()
  const { ADMIN_TOKEN = '' } = readOrCreateVars(DEV_VARS)
  // Before the `.env` files are loaded, which wrangler reads in its own way.
  const env = { ...process.env, [SEEDS_ITSELF]: '1' }
  const wrangler = fork(script, ['dev', ...prepareDev(flags), '--var', 'FLEXEDGE_DEV:true'], {
    env,
    execArgv: [...process.execArgv, ...DEV_NODE_FLAGS],
  })

  let greeted = false
  wrangler.on('message', (message) => {
    const origin = originIn(message, /--local-protocol[= ]https/.test(args.join(' ')))
    if (!origin || greeted) return
    greeted = true
    void greet(new Client(origin, ADMIN_TOKEN), args.includes('--empty'))
  })
  wrangler.on('exit', (code) => process.exit(code ?? 0))
  // Wrangler's launcher passes no SIGHUP on.
  for (const signal of STOP_SIGNALS)
    process.on(signal, () => wrangler.kill(signal === 'SIGHUP' ? 'SIGTERM' : signal))
}
