import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { BlockDescription, FieldDescription } from '../../core/schema/describe.ts'
import { fold } from '../../core/search/words.ts'
import { blockTypeFor, newBranch, presetBlocks } from '../editing/blocks.ts'
import type { Blocks } from '../editing/outline.ts'
import { titleOf, translate } from '../state/site.ts'
import { Chooser } from '../ui/chooser.tsx'
import { ask } from '../ui/dialog.tsx'

/** A type of block, or a ready-made group of them. */
export interface Offer {
  title: string
  icon?: string
  group: string
  synonyms: readonly string[]
  /** Absent for a preset. */
  blockType?: BlockDescription
  blocks(): Blocks
}

export function offersIn(blocksField: FieldDescription): Offer[] {
  // One that belongs within a type that the field lacks could never be published.
  const usable = (blocksField.items ?? []).filter(
    ({ within }) => !within || blockTypeFor(blocksField, { type: within }),
  )
  const types = usable.map((blockType) => ({
    title: titleOf(blockType),
    icon: blockType.icon,
    group: translate(blockType.palette?.group) || 'Other',
    synonyms: [blockType.name, ...(blockType.palette?.synonyms ?? [])],
    blockType,
    blocks: () => newBranch(blocksField, blockType),
  }))
  const presets = (blocksField.presets ?? []).map((preset) => ({
    title: translate(preset.title),
    icon: preset.icon,
    group: 'Ready-made',
    synonyms: preset.synonyms ?? [],
    blocks: () => presetBlocks(blocksField, preset),
  }))
  return [...types, ...presets]
}

/** The closest first: by the title's beginning, then by a synonym's, and then by any part of the title. */
export function matching<Each extends Pick<Offer, 'title' | 'synonyms'>>(
  offers: readonly Each[],
  query: string,
): Each[] {
  const wanted = fold(query.trim())
  const rank = ({ title, synonyms }: Each): number =>
    [
      fold(title) === wanted,
      fold(title).startsWith(wanted),
      synonyms.some((word) => fold(word).startsWith(wanted)),
      fold(title).includes(wanted.length > 2 ? wanted : ` ${wanted}`),
    ].indexOf(true)
  return offers.filter((offer) => rank(offer) >= 0).sort((a, b) => rank(a) - rank(b))
}

function Palette({
  offers,
  answer,
}: {
  offers: readonly Offer[]
  answer(offer: Offer): void
}): JSX.Element {
  const [query, setQuery] = useState('')
  const groups = Map.groupBy(offers, ({ group }) => group)
  const isGrouped = !query.trim() && groups.size > 1
  const choices = (isGrouped ? [...groups.values()].flat() : matching(offers, query)).map(
    (offer) => ({
      title: offer.title,
      icon: offer.icon,
      group: isGrouped ? offer.group : undefined,
      choose: () => answer(offer),
    }),
  )
  return <Chooser tiles label="Search blocks" query={query} onQuery={setQuery} choices={choices} />
}

/** Does not ask where there is nothing to choose. */
export const chooseOffer = async (
  title: string,
  offers: readonly Offer[],
): Promise<Offer | undefined> =>
  offers.length === 1
    ? offers[0]
    : ask<Offer>(title, (answer) => <Palette offers={offers} answer={answer} />, offers.length > 12)
