import * as v from 'valibot'
import { tags, toTag } from '../../core/schema/cache-tags.ts'
import { decodeNames, foldName, joinNames, keyOf, urlOf } from '../../core/url/path.ts'
import { textSchema } from '../../core/utils/json.ts'
import { type Change, mergePurges } from '../../db/change.ts'

const urlPath = v.pipe(
  textSchema,
  v.maxLength(2_048),
  v.regex(/^\/(?!\/)[^?#]*$/, 'Expected a path such as "/about/", with no host, query or fragment'),
  v.check((path) => decodeNames(path) !== undefined, 'Expected well-formed percent escapes'),
)

const toKey = (path: string): string => keyOf(joinNames(decodeNames(path) ?? []))

/** The body of `POST /webhooks/purge` and `POST /api/purge`. */
export const purgeSchema = v.pipe(
  v.strictObject({
    paths: v.optional(v.array(urlPath), []),
    prefixes: v.optional(v.array(urlPath), []),
    tags: v.optional(v.array(v.pipe(textSchema, v.nonEmpty('Expected a tag'))), []),
    everything: v.optional(v.boolean(), false),
  }),
  v.check(
    (body) => body.everything || body.paths.length + body.prefixes.length + body.tags.length > 0,
    'Expected "paths", "prefixes", "tags" or "everything": true',
  ),
  v.transform((body): Change => {
    const keys = body.paths.map(toKey)
    const purge = mergePurges([
      {
        // `any` reaches the pages that had too many tags to list them.
        tags: [...body.tags.map(toTag), ...keys.map(tags.at), tags.any],
        prefixes: body.prefixes
          .map(decodeURIComponent)
          .flatMap((prefix) => [prefix, foldName(prefix)].map(encodeURI)),
        everything: body.everything,
      },
    ])
    return { ...purge, paths: keys.map(urlOf) }
  }),
)
