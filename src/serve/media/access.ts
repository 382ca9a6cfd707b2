/** Who may have an image or a file, and which caches may keep it. */

import { CacheDependencies } from '../../core/content/cache-dependencies.ts'
import { PageGraph } from '../../core/content/graph.ts'
import { meets, STAFF } from '../../core/schema/access.ts'
import { tags } from '../../core/schema/cache-tags.ts'
import { decodeNames } from '../../core/url/path.ts'
import { candidateKeys } from '../../core/url/resolve.ts'
import { HttpError, StoreError } from '../../core/utils/errors.ts'
import type { Database } from '../../db/database.ts'
import type { HonoContext } from '../http/hono.ts'
import { siteOrigin } from '../http/hono.ts'
import type { Invocation } from '../invocation.ts'
import { requestContext } from '../page/request-context.ts'
import { DatabaseSource } from '../reads/database-source.ts'
import { KvSource } from '../reads/kv-source.ts'
import { regionKeysFor } from '../render/answer.ts'
import { showsMedia } from '../render/shows-media.ts'
import { authorize } from '../sessions/caller.ts'
import type { MediaStatus, Use } from './uses.ts'
import { readMediaStatus, readUses, shownMedia } from './uses.ts'

/** Each takes a query. */
const MAX_PROTECTED_USES = 20

export interface Admission extends Pick<MediaStatus, 'name' | 'created'> {
  /** The cache tags. Absent where no cache may keep it. */
  tags?: string[]
  /** When D1 was asked. */
  at: number
}

type MediaRequest = ReturnType<typeof requestContext>

const hasToken = async (c: HonoContext, db: Database): Promise<boolean> =>
  /^Bearer /i.test(c.req.header('Authorization') ?? '') &&
  Boolean((await authorize(c, db, 'anyone')).scope)

async function maySee(
  db: Database,
  request: MediaRequest,
  id: string,
  uses: readonly Use[],
): Promise<boolean> {
  const visitor = await request.identify()
  if (meets(visitor, [STAFF])) return true
  const open = uses.filter(({ rules }) => meets(visitor, rules))
  if (open.some(({ isProtected }) => !isProtected)) return true

  const places = new Map(open.map((use) => [`${use.pageId} ${use.field}`, use]))
  const trial = {
    ...request,
    projection: undefined,
    source: new DatabaseSource(db),
    dependencies: new CacheDependencies(),
  }
  for (const { key, field } of places.values().take(MAX_PROTECTED_USES)) {
    const shows = showsMedia({ ...trial, graph: new PageGraph(db.site, undefined) }, key, field, id)
    if (
      await shows.catch((error) =>
        error instanceof StoreError ? Promise.reject(error) : console.error(error),
      )
    )
      return true
  }
  return false
}

/** KV has only what is public. So while D1 is down, whatever it has for the referring page is too. */
async function isInKv(c: HonoContext, { db }: Invocation, id: string): Promise<boolean> {
  const names = decodeNames(URL.parse(c.req.header('Referer') ?? '')?.pathname ?? '/')
  const records =
    c.env.DOCUMENTS &&
    names &&
    (await new KvSource(c.env.DOCUMENTS).load(
      candidateKeys(names),
      regionKeysFor(db.site, candidateKeys(names)),
    ))
  return records?.some((record) => shownMedia(record).includes(id)) ?? false
}

/** Throws for someone who may not have it. */
export async function admit(
  c: HonoContext,
  invocation: Invocation,
  id: string,
): Promise<Admission> {
  const { db } = invocation
  const at = Date.now()
  // It stays public until that page changes. One that no page shows may be restricted by any write.
  const forEveryone = ({ name, created, shownAt }: MediaStatus): Admission => ({
    name,
    created,
    at,
    tags: [tags.image(id), shownAt ? tags.at(shownAt) : tags.any],
  })
  let status: MediaStatus
  try {
    status = await readMediaStatus(db, id)
  } catch (error) {
    if (await isInKv(c, invocation, id)) return { name: c.req.param('name') ?? '', created: 0, at }
    throw error
  }
  if (!status.isRestricted) return forEveryone(status)

  const { name, created, firstPageId } = status
  const request = requestContext(c, invocation, siteOrigin(c), '')
  const [uses] = await Promise.all([
    firstPageId === null ? [] : readUses(db, id, firstPageId),
    request.identify(),
  ])
  const shown = uses.find(({ isPublic }) => isPublic)
  // Caches get it only by what one statement has seen, and the uses took two.
  const later = shown && (await readMediaStatus(db, id, shown.pageId))
  if (later?.shownAt) return forEveryone(later)
  if ((await hasToken(c, db)) || (await maySee(db, request, id, uses))) return { name, created, at }
  throw new HttpError(403, 'You do not have access to this file')
}
