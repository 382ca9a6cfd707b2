import { createInterface } from 'node:readline/promises'
import { Failure } from '../command-line.ts'
import { savedDeployments } from '../deployments.ts'
import { isCi } from './ci.ts'
import { jsonIn, runCaptured, runShown } from './run.ts'
import type { Target } from './target.ts'

interface Account {
  id: string
  name: string
}

const canAsk = (): boolean => process.stdin.isTTY && !isCi()

async function signedInAccounts(): Promise<Account[]> {
  const whoami = () => runCaptured(['whoami', '--json'])
  let answer = await whoami()
  if (!answer.ok && canAsk() && (await runShown(['login']))) answer = await whoami()
  if (answer.ok) return jsonIn<{ accounts: Account[] }>(answer, 'The accounts').accounts
  throw new Failure(
    'Sign in to Cloudflare first: run "npx wrangler login", or set CLOUDFLARE_API_TOKEN.',
    answer.errors.split('\n').filter(Boolean),
  )
}

async function pick(accounts: readonly Account[]): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr })
  console.error(accounts.map(({ id, name }, index) => `  ${index + 1}  ${name} (${id})`).join('\n'))
  try {
    for (;;) {
      const answer = await terminal.question(`Which account? (1 to ${accounts.length}) `)
      const account = accounts[Number(answer) - 1]
      if (account) return account.id
    }
  } catch {
    throw new Failure('No account was chosen, and nothing was deployed.')
  } finally {
    terminal.close()
  }
}

/** Undefined for a profile that names none, since wrangler does not list a profile's accounts. */
export async function chooseAccount({
  worker,
  config,
  profile,
}: Target): Promise<string | undefined> {
  const { CLOUDFLARE_ACCOUNT_ID, CF_ACCOUNT_ID, CLOUDFLARE_API_TOKEN } = process.env
  const named = config.account_id || CLOUDFLARE_ACCOUNT_ID || CF_ACCOUNT_ID || undefined
  if (profile || (named && CLOUDFLARE_API_TOKEN)) return named
  const accounts = await signedInAccounts()
  if (named) return named
  if (accounts.length === 0) throw new Failure('This sign-in has no Cloudflare account.')

  const saved = savedDeployments().filter(({ vars }) => vars.WORKER === worker)
  const used = accounts.filter(({ id }) => saved.some(({ vars }) => vars.ACCOUNT === id))
  const [only, other] = used.length > 0 ? used : accounts
  if (only && !other) return only.id
  if (canAsk()) return pick(accounts)
  throw new Failure(
    'Say which account to deploy to, with CLOUDFLARE_ACCOUNT_ID or with account_id in wrangler.toml:',
    accounts.map(({ id, name }) => (isCi() ? id : `${id}  ${name}`)),
  )
}
