/** The few calls to GitHub's REST API that the sync makes. */

export interface GitHubSettings {
  GITHUB_TOKEN?: string
  GITHUB_API_URL?: string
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
}

const TIMEOUT_MS = 10_000
const BRANCHES_PER_PAGE = 100
const MOST_BRANCH_PAGES = 10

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
  readonly #repository: string

  constructor(settings: GitHubSettings, repository: string) {
    this.#settings = settings
    this.#repository = repository
  }

  /** `name` is a branch, or the hash of a tree. */
  async tree(
    name: string,
    recursive: boolean,
  ): Promise<{ sha: string; tree: TreeEntry[]; truncated: boolean }> {
    return (
      await this.#get(`git/trees/${encodeURIComponent(name)}${recursive ? '?recursive=1' : ''}`)
    ).json()
  }

  async blob(sha: string): Promise<Uint8Array> {
    return (await this.#get(`git/blobs/${sha}`, 'application/vnd.github.raw+json')).bytes()
  }

  async branches(): Promise<string[]> {
    const names: string[] = []
    for (let page = 1; page <= MOST_BRANCH_PAGES; page++) {
      const response = await this.#get(`branches?per_page=${BRANCHES_PER_PAGE}&page=${page}`)
      names.push(...(await response.json<{ name: string }[]>()).map(({ name }) => name))
      if (!response.headers.get('Link')?.includes('rel="next"')) break
    }
    return names
  }

  async #get(path: string, accept = 'application/vnd.github+json'): Promise<Response> {
    const { GITHUB_TOKEN: token, GITHUB_API_URL: api } = this.#settings
    this.requests++
    const base = (api || 'https://api.github.com').replace(/\/$/, '')
    const response = await fetch(`${base}/repos/${this.#repository}/${path}`, {
      signal: AbortSignal.timeout(TIMEOUT_MS),
      headers: {
        Accept: accept,
        'User-Agent': 'flexedge',
        'X-GitHub-Api-Version': '2022-11-28',
        ...(token && { Authorization: `Bearer ${token.trim()}` }),
      },
    }).catch((cause) => {
      throw new GitHubError(`GitHub did not answer: ${cause.message}`, { cause })
    })
    if (response.ok) return response

    const { message = '' } = await response
      .json<{ message?: string }>()
      .catch(() => ({ message: '' }))
    const hint =
      response.status === 404
        ? '. Check the repository and the branch, and for a private one GITHUB_TOKEN.'
        : ''
    const error = new GitHubError(
      `GitHub answered ${response.status} for ${this.#repository}: ${message}${hint}`,
    )
    error.retryAt = limitedUntil(response, message)
    throw error
  }
}
