/** Whether the pages, images and files that a plan's pages point at exist. What a page held before passes. */

import { parseFileId } from '../../core/media/file-types.ts'
import { IMAGE_ID } from '../../core/media/names.ts'
import type { Target } from '../../core/schema/field.ts'
import { imageIds, referencesIn, relinkFields, targetKey } from '../../core/schema/field.ts'
import { contentOf, storedFields } from '../../core/schema/record.ts'
import type { Issue } from '../../core/utils/errors.ts'
import type { Stored } from '../../core/utils/json.ts'
import { isRecord } from '../../core/utils/json.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { readMedia } from '../media/library.ts'
import { findTrashed } from '../reads/read-pages.ts'
import { reserveTargets } from './ids.ts'
import type { Plan } from './plan.ts'
import { addKnown } from './plan.ts'

/** One walk through each page's values, for all the checks that follow. */
export function findLinks({ writer, pages }: Plan): void {
  for (const { input, fields, references, media } of pages) {
    relinkFields(writer.db.site.fieldsOf(input.template), fields, {
      page(reference) {
        references.push(reference)
        return reference.target
      },
      image: (id, path) => media.push({ id, path }),
    })
  }
}

/** It adds the pages that it finds to those that the plan knows. */
async function findMissing(plan: Plan, mustExist: (target: Target) => boolean): Promise<Issue[]> {
  const { writer, pages, known } = plan
  const { db } = writer
  const targets = pages.flatMap(({ references }) =>
    references.map(({ target }) => targetKey(target)),
  )
  const unread = [...new Set(targets)].filter((target) => !known.has(target))
  const [found, trashed] = await Promise.all([readTargets(db, unread), findTrashed(db, unread)])
  addKnown(plan, found)

  const submitted = new Set(pages.flatMap(({ input }) => [input.path, input.id]))
  const isMissing = (target: Target): boolean =>
    !known.has(target) && !submitted.has(target) && !trashed.has(target) && mustExist(target)
  return pages.flatMap(({ input, position, previous, references }) => {
    const missing = references.filter(({ target }) => isMissing(targetKey(target)))
    if (missing.length === 0) return []
    const before = previous
      ? referencesIn(db.site.fieldsOf(input.template), storedFields(previous))
      : []
    const held = new Set(before.map(({ target }) => targetKey(target)))
    return missing
      .filter(({ target }) => !held.has(targetKey(target)))
      .map(({ target, steps }) => ({
        path: [...position, 'fields', ...steps].join('.'),
        message: `No page has the ${typeof target === 'number' ? 'id' : 'path'} ${target}`,
      }))
  })
}

export const findMissingPages = (plan: Plan): Promise<Issue[]> => findMissing(plan, () => true)

/** An id may be that of a deleted page, but a path cannot be stored unless it leads to one. */
export const findMissingPaths = (plan: Plan): Promise<Issue[]> =>
  findMissing(plan, (target) => typeof target === 'string')

/** For a plan whose references may be to deleted pages. */
export function reserveReferencedIds({ writer, writes, before }: Plan): void {
  before.push(
    reserveTargets(
      writer.db.site,
      writes.map(({ record }) => contentOf(record)),
    ),
  )
}

export async function findMissingMedia({ writer: { db }, pages }: Plan): Promise<Issue[]> {
  const added = pages.flatMap(({ input, position, previous, media }) => {
    if (media.length === 0) return []
    const held = new Set(
      previous && imageIds(db.site.fieldsOf(input.template), storedFields(previous)),
    )
    return media.flatMap(({ id, path }) =>
      held.has(id) ? [] : { id, path: [...position, 'fields', ...path].join('.') },
    )
  })
  const rows = await readMedia(
    db,
    added.map(({ id }) => id),
  )
  const uploaded = new Set(rows.map(({ id }) => id))
  return added
    .filter(({ id }) => !uploaded.has(id))
    .map(({ id, path }) => ({
      path,
      message: `No ${IMAGE_ID.test(id) ? 'image' : 'file'} has the id ${id}: upload it first`,
    }))
}

/** A file that is placed by its id alone gets the name that it has in the library. */
export async function nameFiles({ writer, pages }: Plan): Promise<void> {
  const unnamed = pages.flatMap(({ fields, media }) =>
    media.flatMap(({ id, path }): Stored[] => {
      const value = path.reduce<unknown>((holder, step) => Object(holder)[step], fields)
      return parseFileId(id) && isRecord(value) && value.id === id && !value.name ? [value] : []
    }),
  )
  const rows = await readMedia(
    writer.db,
    unnamed.map(({ id }) => String(id)),
  )
  const names = new Map<unknown, string>(rows.map(({ id, name }) => [id, name]))
  for (const value of unnamed) value.name = names.get(value.id) ?? ''
}
