/** The site's Stripe accounts: their settings, and a client for each. */

import { HttpError, type ModuleContext } from 'flexedge/module'
import type Stripe from 'stripe'

declare global {
  interface FlexedgeSettings {
    /**
     * A secret key (`sk_…`) or restricted key (`rk_…`) of your Stripe account. Without it, no
     * purchase is recorded, and members can only have free access. For a further account, append
     * its name: `STRIPE_SECRET_KEY_EU`.
     *
     * @example
     * ```sh
     * npx wrangler secret put STRIPE_SECRET_KEY
     * ```
     */
    STRIPE_SECRET_KEY?: string
    /**
     * The signing secret (`whsec_…`) of the Stripe webhook endpoint. Without it, `POST
     * /webhooks/stripe` is closed. For a further account, append its name:
     * `STRIPE_WEBHOOK_SECRET_EU`.
     *
     * @example
     * ```sh
     * npx wrangler secret put STRIPE_WEBHOOK_SECRET
     * ```
     */
    STRIPE_WEBHOOK_SECRET?: string
    /**
     * The origin of a mock of Stripe, for tests.
     *
     * @example
     * ```sh
     * echo 'STRIPE_API_URL=http://localhost:9000' >> .dev.vars
     * ```
     */
    STRIPE_API_URL?: string
  }
}

export interface Settings {
  /** The first is '', the main account. */
  names: readonly string[]
  graceMs: number
}

export interface Account {
  name: string
  /** What its purchases are stored under. */
  seller: string
  keySetting: string
  secretSetting: string
  key: string
  webhookSecret: string
  /** Any key that is not plainly a test key counts as live. */
  isLive: boolean
  apiUrl: string | undefined
}

type Env = ModuleContext['env']

function toAccount(env: Env, name: string): Account {
  const suffix = name && `_${name.toUpperCase()}`
  const [keySetting, secretSetting] = [
    `STRIPE_SECRET_KEY${suffix}`,
    `STRIPE_WEBHOOK_SECRET${suffix}`,
  ]
  const key = String(env[keySetting] ?? '').trim()
  return {
    ...{ name, keySetting, secretSetting, key },
    seller: name ? `stripe ${name}` : 'stripe',
    webhookSecret: String(env[secretSetting] ?? '').trim(),
    isLive: !/^[sr]k_test_/.test(key),
    apiUrl: env.STRIPE_API_URL,
  }
}

export const accountsOf = (env: Env, { names }: Settings): Account[] =>
  names.map((name) => toAccount(env, name))

/** Those that have a key. */
export const openAccounts = (env: Env, settings: Settings): Account[] =>
  accountsOf(env, settings).filter(({ key }) => key)

export function accountNamed(env: Env, settings: Settings, name = ''): Account {
  if (!settings.names.includes(name))
    throw new HttpError(404, `There is no Stripe account "${name}": add it to stripe({ accounts })`)
  const account = toAccount(env, name)
  if (!account.key)
    throw new HttpError(
      403,
      `This route is closed, because the secret ${account.keySetting} is not set`,
    )
  return account
}

const TIMEOUT_MS = 8_000

/** The package is loaded here, so that only an invocation that calls Stripe pays for it. */
export async function connect({ key, apiUrl }: Account): Promise<Stripe> {
  const { default: Client } = await import('stripe')
  const url = apiUrl ? new URL(apiUrl) : undefined
  const isPlain = url?.protocol === 'http:'
  return new Client(key, {
    timeout: TIMEOUT_MS,
    // Each try is a subrequest, and both Stripe and the outbox come back by themselves.
    maxNetworkRetries: 1,
    telemetry: false,
    ...(url && {
      host: url.hostname,
      port: url.port || (isPlain ? 80 : 443),
      protocol: isPlain ? 'http' : 'https',
    }),
  })
}

/** The id of what Stripe may or may not have expanded. */
export const idOf = (value: string | { id: string } | null | undefined): string | undefined =>
  typeof value === 'string' ? value : value?.id

/** Whether Stripe has refused this one request, so that another try would not help. */
export const isRefusal = (error: unknown): boolean =>
  Object(error).type === 'StripeInvalidRequestError'

/** An error of Stripe's with its own words, for the owner, who reads them in the list of deliveries or in the editor. */
export const explained = (error: unknown): unknown =>
  String(Object(error).type).startsWith('Stripe')
    ? new HttpError(502, `Stripe: ${(error as Error).message}`)
    : error
