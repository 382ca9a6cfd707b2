/** What the sync knows and says of `GITHUB_TOKEN`. */

export interface GitHubSettings {
  GITHUB_TOKEN?: string
  GITHUB_API_URL?: string
}

export const tokenOf = ({ GITHUB_TOKEN }: GitHubSettings): string | undefined =>
  GITHUB_TOKEN?.trim() || undefined

/** A server of one's own has its own limits, and by default none. */
export const tokenWarning = (settings: GitHubSettings): string | null =>
  tokenOf(settings) || settings.GITHUB_API_URL
    ? null
    : 'Set the secret GITHUB_TOKEN, also for a public repository. Without it, GitHub allows 60 requests an hour to an address that many Workers share.'

/** Enough of its hash to tell one token from the next, and so fit to be stored. */
export async function tokenFingerprint(settings: GitHubSettings): Promise<string | undefined> {
  const token = tokenOf(settings)
  if (!token) return undefined
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(token))
  return new Uint8Array(digest, 0, 4).toHex()
}
