const ROUTE =
  /^\/(?:repos\/([^/]+\/[^/]+)|repositories\/(\d+))(\/(branches|git\/trees|git\/blobs)(?:\/(.+))?)?$/

const json = (body, init) => Response.json(body, init)

async function hashOf(bytes) {
  const digest = await crypto.subtle.digest(
    'SHA-1',
    await new Blob([`blob ${bytes.length}\0`, bytes]).arrayBuffer(),
  )
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0')).join('')
}

/**
 * The repository acme/docs, as GitHub's REST documentation describes trees, blobs, branches,
 * redirects and rate limits. `push` replaces a branch's files, as a force push may.
 */
export function standInGitHub({ token, id = 1296269 } = {}) {
  const names = ['acme/docs']
  const objects = new Map()
  const branches = new Map()
  const encode = (content) =>
    typeof content === 'string' ? new TextEncoder().encode(content) : content

  async function store(files) {
    const tree = []
    for (const [name, below] of Map.groupBy(files, ([path]) => path.split('/')[0])) {
      const isBlob = below[0][0] === name
      const bytes = isBlob && encode(below[0][1])
      const sha = isBlob
        ? await hashOf(bytes)
        : await store(below.map(([path, content]) => [path.slice(name.length + 1), content]))
      if (isBlob) objects.set(sha, bytes)
      tree.push({
        path: name,
        sha,
        ...(isBlob
          ? { mode: '100644', type: 'blob', size: bytes.length }
          : { mode: '040000', type: 'tree' }),
      })
    }
    const sha = await hashOf(encode(JSON.stringify(tree)))
    objects.set(sha, tree)
    return sha
  }

  const flatten = (sha, prefix = '') =>
    objects
      .get(sha)
      .flatMap((entry) => [
        { ...entry, path: prefix + entry.path },
        ...(entry.type === 'tree' ? flatten(entry.sha, `${prefix}${entry.path}/`) : []),
      ])

  function answer(kind, name, url, request) {
    if (!kind) return json({ id, full_name: names[0] })
    if (kind === 'branches') {
      const [page, size] = [
        url.searchParams.get('page') ?? 1,
        url.searchParams.get('per_page') ?? 30,
      ].map(Number)
      const headers =
        branches.size > page * size
          ? { Link: `<${url.pathname}?page=${page + 1}>; rel="next"` }
          : {}
      return json(
        [...branches.keys()].slice((page - 1) * size, page * size).map((each) => ({ name: each })),
        { headers },
      )
    }
    const sha = branches.get(name) ?? name
    if (!objects.has(sha)) return undefined
    if (kind === 'git/blobs') {
      return request.headers.get('Accept').includes('.raw')
        ? new Response(objects.get(sha))
        : json({ encoding: 'base64', content: '' })
    }
    const recursive = url.searchParams.has('recursive')
    const tree = recursive ? flatten(sha) : objects.get(sha)
    const truncated = recursive && tree.length > github.mostEntries
    return json({ sha, tree: truncated ? tree.slice(0, github.mostEntries) : tree, truncated })
  }

  const github = {
    requests: [],
    mostEntries: 100_000,
    /** Requests left, and the second at which there are more. It binds only callers with this token, or with none. */
    quota: { remaining: 5_000, reset: 0, token: undefined },
    rename: (name) => names.unshift(name),
    count: (kind) => github.requests.filter((path) => path.includes(kind)).length,
    async push(files, branch = 'main') {
      branches.set(branch, await store(Object.entries(files)))
    },
    async fetch(request) {
      const url = new URL(request.url)
      github.requests.push(url.pathname)
      if (!request.headers.has('User-Agent'))
        return new Response('User-Agent required', { status: 403 })
      const given = request.headers.get('Authorization')?.replace('Bearer ', '')
      if (
        given === github.quota.token &&
        github.quota.remaining-- <= 0 &&
        Date.now() < github.quota.reset * 1000
      ) {
        const headers = {
          'X-RateLimit-Remaining': '0',
          'X-RateLimit-Reset': String(github.quota.reset),
        }
        return json({ message: 'API rate limit exceeded' }, { status: 403, headers })
      }
      const [, byName, byId, rest = '', kind, name = ''] = ROUTE.exec(url.pathname) ?? []
      // To those who may not see it, a private repository does not exist.
      const isVisible =
        (!token || given === token) && (names.includes(byName) || byId === String(id))
      if (isVisible && byName && byName !== names[0]) {
        const Location = `${url.origin}/repositories/${id}${rest}${url.search}`
        return json(
          { message: 'Moved Permanently', url: Location },
          { status: 301, headers: { Location } },
        )
      }
      return (
        (isVisible && answer(kind, decodeURIComponent(name), url, request)) ||
        json({ message: 'Not Found' }, { status: 404 })
      )
    },
  }
  return github
}
