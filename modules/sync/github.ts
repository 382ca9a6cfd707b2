/** The few calls to GitHub's REST API that the sync makes. */
import { type GitHubSettings, tokenOf, tokenWarning } from './token.ts'

export interface Repository {
  /** Stays when it is renamed or transferred, whereas anyone may take its old name. */
  id: number
  name: string
}

export interface TreeEntry {
  path: string
  type: 'blob' | 'tree' | 'commit'
  mode: string
  sha: string
  size?: number
}

export class GitHubError extends Error {
  /** For a rate limit, when it ends. */
  retryAt: number | undefined
  status: number | undefined
}

/** The step has fetched all that it may. The next goes on from there. */
export class Postponed extends Error {}

/** Of an invocation's 50 subrequests. The rest are left to purges and to modules' cron. */
const MAX_REQUESTS = 40
const MAX_REDIRECTS = 2
const TIMEOUT_MS = 10_000
const BRANCHES_PER_PAGE = 100
const MAX_BRANCH_PAGES = 10

/** GitHub asks for a minute's pause where it names no time. */
function limitedUntil({ status, headers }: Response, message: string): number | undefined {
  if (status !== 403 && status !== 429) return undefined
  if (headers.has('Retry-After')) return Date.now() + Number(headers.get('Retry-After')) * 1000
  if (headers.get('X-RateLimit-Remaining') === '0')
    return Number(headers.get('X-RateLimit-Reset')) * 1000
  return status === 429 || /rate limit/i.test(message) ? Date.now() + 60_000 : undefined
}

export class GitHub {
  requests = 0
  readonly #settings: GitHubSettings
  readonly #name: string
  #id: number | undefined

  /** With its id, the repository's name is only for messages. */
  constructor(settings: GitHubSettings, name: string, id?: number) {
    this.#settings = settings
    this.#name = name
    this.#id = id
  }

  /** From here on, it is asked for by its id. */
  async identify(): Promise<Repository> {
    const { id, full_name } = await (await this.#get('')).json<{ id: number; full_name: string }>()
    this.#id = id
    return { id, name: full_name }
  }

  /** `name` is a branch, or the hash of a tree. */
  async tree(
    name: string,
    recursive: boolean,
  ): Promise<{ sha: string; tree: TreeEntry[]; truncated: boolean }> {
    return (
      await this.#get(`/git/trees/${encodeURIComponent(name)}${recursive ? '?recursive=1' : ''}`)
    ).json()
  }

  async blob(sha: string): Promise<Uint8Array> {
    return (await this.#get(`/git/blobs/${sha}`, 'application/vnd.github.raw+json')).bytes()
  }

  async branches(): Promise<string[]> {
    const names: string[] = []
    for (let page = 1; page <= MAX_BRANCH_PAGES; page++) {
      const response = await this.#get(`/branches?per_page=${BRANCHES_PER_PAGE}&page=${page}`)
      names.push(...(await response.json<{ name: string }[]>()).map(({ name }) => name))
      if (!response.headers.get('Link')?.includes('rel="next"')) break
    }
    return names
  }

  /** `path` is below the repository. */
  async #get(path: string, accept = 'application/vnd.github+json'): Promise<Response> {
    const api = (this.#settings.GITHUB_API_URL || 'https://api.github.com').replace(/\/$/, '')
    const repository = this.#id === undefined ? `repos/${this.#name}` : `repositories/${this.#id}`
    let url = new URL(`${api}/${repository}${path}`)
    // Redirects are followed here, so that each is counted and the token goes to no other host.
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await this.#send(url, accept)
      if (response.ok) return response
      const location = response.status < 400 && response.headers.get('Location')
      if (!location) throw await this.#refusal(response, path)
      await response.body?.cancel()
      const next = new URL(location, url)
      if (next.origin !== url.origin)
        throw new GitHubError(
          `GitHub redirects ${this.#name} to ${next.origin}, which is not followed`,
        )
      url = next
    }
    throw new GitHubError(`GitHub redirects ${this.#name} more than ${MAX_REDIRECTS} times`)
  }

  async #send(url: URL, accept: string): Promise<Response> {
    if (this.requests >= MAX_REQUESTS) throw new Postponed()
    this.requests++
    const token = tokenOf(this.#settings)
    return fetch(url, {
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
      headers: {
        Accept: accept,
        'User-Agent': 'flexedge',
        'X-GitHub-Api-Version': '2022-11-28',
        ...(token && { Authorization: `Bearer ${token}` }),
      },
    }).catch((cause) => {
      throw new GitHubError(`GitHub did not answer: ${cause.message}`, { cause })
    })
  }

  async #refusal(response: Response, path: string): Promise<GitHubError> {
    const { message = '' } = await response
      .json<{ message?: string }>()
      .catch(() => ({ message: '' }))
    const retryAt = limitedUntil(response, message)
    const advice = retryAt ? tokenWarning(this.#settings) : this.#advice(response.status, path)
    const refusal = `GitHub answered ${response.status} for ${this.#name}: ${message}`
    const error = new GitHubError(`${refusal.replace(/\.$/, '')}. ${advice ?? ''}`.trim())
    error.retryAt = retryAt
    error.status = response.status
    return error
  }

  #advice(status: number, path: string): string | undefined {
    if (status === 401) return 'GITHUB_TOKEN is wrong, or has expired.'
    if (status !== 404) return undefined
    return this.#id !== undefined && path === ''
      ? 'The repository that was linked is deleted, or GITHUB_TOKEN may not read it. To sync a new one of that name, unlink and link again.'
      : 'Check the repository and the branch, and for a private one GITHUB_TOKEN.'
  }
}
