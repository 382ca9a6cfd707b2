import { languageName, originalId } from '../../core/schema/languages.ts'
import type { Site } from '../../core/schema/site.ts'
import { Validation, type ValidationOptions } from '../../core/schema/validation.ts'
import { pathOf } from '../../core/url/path.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import { HIGHEST_GIVEN_ID } from '../write/ids.ts'
import type { Plan } from '../write/plan.ts'
import type { Member } from './members.ts'

/**
 * Carries out each written page's `translationOf`. All pages of a set name the same original, so a page
 * that is linked to a translation gets that one's, and an original takes its own translations along.
 */
export function linkTranslations(
  site: Site,
  members: ReadonlyMap<number, Member>,
  known: Plan['known'],
  { importing }: ValidationOptions,
): void {
  const { languages } = site
  const all = [...members.values()]
  const byKey = new Map(
    all.flatMap((member) => (member.isTrashed ? [] : [[member.key, member] as const])),
  )
  const sets = Map.groupBy(all, originalId)
  const setOf = (original: number): Member[] => sets.get(original) ?? []

  /** What the pages were in step with no longer counts. */
  function setOriginal(pages: readonly Member[], original: number): void {
    for (const member of pages) {
      sets.set(
        originalId(member),
        setOf(originalId(member)).filter((other) => other !== member),
      )
      sets.set(original, [...setOf(original), member])
      member.translationOf = member.id === original ? null : original
      member.outdatedSince = (member.translationOf && member.planned?.input.outdatedSince) || 0
    }
  }

  const body = new Validation()
  const joined: [Member, Validation][] = []

  for (const member of all) {
    const { translationOf: target, rev } = member.planned?.input ?? {}
    if (target === undefined || (target !== null && target === member.translationOf)) continue
    const validation = body.at(...(member.planned?.position ?? []), 'translationOf')
    if (target === null) {
      const others = member.translationOf
        ? []
        : setOf(member.id).filter((other) => other !== member)
      setOriginal(others, (others.find(({ isTrashed }) => !isTrashed) ?? others[0])?.id ?? 0)
      setOriginal([member], member.id)
      continue
    }
    const named = typeof target === 'number' ? members.get(target) : byKey.get(target)
    const found = named?.isTrashed ? undefined : named
    // An export may name an original that is gone.
    const isGone = importing && rev && typeof target === 'number' && target <= HIGHEST_GIVEN_ID
    const id = found?.id ?? known.get(target)?.id ?? (isGone ? target : undefined)
    if (!languages.areSeveral)
      validation.report(
        'The site has no other languages: declare them in createWorker({ languages })',
      )
    else if (id === undefined)
      validation.report(`No page has the ${typeof target === 'number' ? 'id' : 'path'} ${target}`)
    else if (id === member.id) validation.report('A page cannot be a translation of itself')
    // An original that names one of its translations hands that part over.
    else if (found?.translationOf === member.id) setOriginal(setOf(member.id), id)
    else if (originalId(found ?? { id }) !== originalId(member)) {
      // Where the original is gone, the page that was named takes its place.
      if (found && members.get(originalId(found))?.isTrashed !== false)
        setOriginal(setOf(originalId(found)), id)
      const coming = member.translationOf ? [member] : setOf(member.id)
      setOriginal(coming, originalId(found ?? { id }))
      for (const each of coming) joined.push([each, validation])
    }
  }

  for (const [member, validation] of joined.filter(([{ isTrashed }]) => !isTrashed)) {
    const language = languages.at(member.key)
    const original = originalId(member)
    const others = [
      ...setOf(original).filter(({ isTrashed }) => !isTrashed),
      ...(members.has(original) ? [] : [known.get(original)]),
    ]
    const rival = others.find(
      (other) => other && other !== member && languages.at(other.key) === language,
    )
    if (rival)
      validation.report(
        `${pathOf(member.key)} and ${pathOf(rival.key)} would both be the page's ${languageName(language.code)} version`,
      )
  }
  refuseAny(body.issues)
}
