import { originalId } from '../../schema/languages.ts'
import type { Site } from '../../schema/site.ts'
import { Validation, type ValidationOptions } from '../../schema/validation.ts'
import { pathOf } from '../../url/path.ts'
import { refuseAny } from '../../utils/errors.ts'
import { HIGHEST_GIVEN_ID } from './plan-checks.ts'
import type { Plan } from './plan-pages.ts'
import type { Member } from './translation-sets.ts'

/** Makes one page the original of some. What they were in step with no longer counts. */
function gather(set: readonly Member[], original: number): void {
  for (const member of set) {
    member.translationOf = member.id === original ? null : original
    member.outdatedSince = (member.translationOf && member.planned?.input.outdatedSince) || 0
  }
}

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
  const setOf = (original: number): Member[] =>
    all.filter((member) => originalId(member) === original)
  const body = new Validation()
  const joined: [Member, Validation][] = []

  for (const member of all) {
    const { translationOf: target, rev } = member.planned?.input ?? {}
    if (target === undefined || (target !== null && target === member.translationOf)) continue
    const validation = body.at(...(member.planned?.steps ?? []), 'translationOf')
    if (target === null) {
      const others = member.translationOf
        ? []
        : setOf(member.id).filter((other) => other !== member)
      gather(others, (others.find(({ isTrashed }) => !isTrashed) ?? others[0])?.id ?? 0)
      gather([member], member.id)
      continue
    }
    const found = all.find(
      ({ id, key, isTrashed }) => !isTrashed && (id === target || key === target),
    )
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
    else if (originalId(found ?? { id }) !== originalId(member)) {
      // Where the original is gone, the page that was named takes its place.
      if (found && members.get(originalId(found))?.isTrashed !== false)
        gather(setOf(originalId(found)), id)
      const coming = member.translationOf ? [member] : setOf(member.id)
      gather(coming, originalId(found ?? { id }))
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
        `${pathOf(member.key)} and ${pathOf(rival.key)} would both be the page's "${language.code}" version`,
      )
  }
  refuseAny(body.faults)
}
