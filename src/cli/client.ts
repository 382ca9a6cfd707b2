import { setTimeout as wait } from 'node:timers/promises'
import type { Issue } from '../core/utils/errors.ts'
import { type CommandLine, Failure, UsageError } from './command-line.ts'
import { originsOf, savedDeployments, savedOrigin } from './deployments.ts'
import { DEV_VARS, readVars } from './secrets.ts'

/** The site has turned a request down. */
export class Refused extends Failure {
  readonly status: number
  readonly issues: readonly Issue[]

  constructor(status: number, message: string, issues: readonly Issue[] = []) {
    super(
      message,
      issues.length > 1 ? issues.map(({ path, message }) => `${path}: ${message}`) : [],
    )
    this.status = status
    this.issues = issues
  }
}

/** For `catch`: what to do where the site lacks a route, as one without some module does. */
export const ifNoRoute =
  <T>(fallback: () => T) =>
  (error: unknown): T => {
    if (error instanceof Refused && error.message.startsWith('There is no route')) return fallback()
    throw error
  }

const RETRY_DELAYS_MS = [300, 1_500]

/** The HTTP API of one site. All that the commands send is safe to repeat. */
export class Client {
  readonly origin: string
  readonly #token: string
  readonly #timeout: number | undefined

  /** `timeout` is for each request, in milliseconds. */
  constructor(origin: string, token: string, timeout?: number) {
    this.#timeout = timeout
    this.origin = origin
    this.#token = token
  }

  /** `body` is sent as JSON, unless it is bytes. */
  async call<Result = void>(method: string, path: string, body?: object): Promise<Result> {
    const payload = body instanceof Uint8Array || body instanceof Blob ? body : JSON.stringify(body)
    const text = new TextDecoder().decode(await this.bytes(method, `/api${path}`, payload))
    try {
      return text ? JSON.parse(text) : (undefined as Result)
    } catch {
      throw new Failure(`${this.origin} does not answer as a Flexedge site does`)
    }
  }

  /** What a visitor gets, who has no token. */
  async visit(path: string): Promise<string> {
    return new TextDecoder().decode(
      await new Client(this.origin, '', this.#timeout).bytes('GET', path),
    )
  }

  async bytes(
    method: string,
    path: string,
    body?: string | Uint8Array | Blob,
    more: Record<string, string> = {},
    delays = RETRY_DELAYS_MS,
  ): Promise<Uint8Array> {
    try {
      const headers = { ...more, ...(this.#token && { Authorization: `Bearer ${this.#token}` }) }
      const response = await fetch(this.origin + path, {
        method,
        body,
        headers,
        redirect: 'manual',
        signal: this.#timeout ? AbortSignal.timeout(this.#timeout) : undefined,
      })
      if (response.ok) return new Uint8Array(await response.arrayBuffer())
      const problem = (await response.json().catch(() => ({}))) as {
        detail?: string
        errors?: Issue[]
      }
      const detail =
        response.status === 401 ? `${this.origin} does not take this token` : problem.detail
      throw new Refused(
        response.status,
        detail ?? `${this.origin}${path} answered ${response.status}`,
        problem.errors,
      )
    } catch (error) {
      const [delay, ...later] = delays
      if (delay !== undefined && !(error instanceof Refused && error.status !== 503))
        return wait(delay).then(() => this.bytes(method, path, body, more, later))
      if (error instanceof Refused) throw error
      const { cause = error } = error as Error
      const { code, message } = cause as NodeJS.ErrnoException
      throw new Failure(
        `${this.origin} cannot be reached (${typeof code === 'string' ? code : message}). Is the site running? --url names another.`,
      )
    }
  }

  /** The answers of a route that gives its results in steps. */
  async *steps<Step extends { next: string | null }>(
    path: string,
    query: Record<string, string> = {},
  ): AsyncGenerator<Step> {
    for (let after: string | null = ''; after !== null; ) {
      const step: Step = await this.call<Step>(
        'GET',
        `${path}?${new URLSearchParams({ ...query, after })}`,
      )
      yield step
      after = step.next
    }
  }
}

export const isLocal = (origin: string): boolean =>
  ['localhost', '127.0.0.1', '[::1]'].includes(new URL(origin).hostname)

/** A stored token goes only to the site that it belongs to. */
const storedToken = ({ origin }: URL): string | undefined =>
  isLocal(origin)
    ? readVars(DEV_VARS).ADMIN_TOKEN
    : savedDeployments().find((saved) => savedOrigin(saved) === origin)?.vars.ADMIN_TOKEN

function addressIn({ url, env }: CommandLine['options']): string {
  if (env === undefined) return url ?? (process.env.FLEXEDGE_URL || 'http://localhost:8787')
  if (url) throw new UsageError('Pass --url or --env, not both')
  const [origin, ...others] = originsOf(env)
  if (!origin)
    throw new UsageError(
      env
        ? `The environment "${env}" was not deployed from here. Pass --url.`
        : 'No deploy from this folder has saved which site is the main one. Pass --url.',
    )
  if (others.length === 0) return origin
  throw new UsageError('Several sites were deployed from here. Pass one as --url:', [
    origin,
    ...others,
  ])
}

export function connect({ options }: CommandLine, timeout?: number): Client {
  const given = addressIn(options)
  const url = URL.parse(given)
  if (!url?.protocol.startsWith('http'))
    throw new UsageError(`"${given}" is not an address such as https://example.com`)
  const token = options.token ?? (process.env.FLEXEDGE_TOKEN || storedToken(url))
  if (!token)
    throw new UsageError(`No token for ${url.origin}: set FLEXEDGE_TOKEN, or pass --token`)
  return new Client(url.origin, token.trim(), timeout)
}
