import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { FieldDescription, ItemDescription } from '../../schema/describe.ts'
import { fold } from '../../search/words.ts'
import { titleOf } from '../state/site.ts'
import { Chooser } from '../ui/chooser.tsx'
import { ask } from '../ui/dialog.tsx'

function Palette({
  items,
  answer,
}: {
  items: readonly ItemDescription[]
  answer(item: ItemDescription): void
}): JSX.Element {
  const [query, setQuery] = useState('')
  const position = (item: ItemDescription): number =>
    fold(`${titleOf(item)} ${item.name}`).indexOf(fold(query.trim()))
  const choices = items
    .filter((item) => position(item) >= 0)
    .sort((a, b) => position(a) - position(b))
    .map((item) => ({ title: titleOf(item), icon: item.icon, choose: () => answer(item) }))
  return <Chooser tiles label="Search blocks" query={query} onQuery={setQuery} choices={choices} />
}

/** Does not ask where there is nothing to choose. */
export const chooseType = async (
  title: string,
  { items = [] }: FieldDescription,
): Promise<ItemDescription | undefined> =>
  items.length === 1
    ? items[0]
    : ask<ItemDescription>(title, (answer) => <Palette items={items} answer={answer} />)
