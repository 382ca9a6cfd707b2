/** Asks before a change of type or template loses anything. */

import type { JSX } from 'preact'
import { limits } from '../../core/config/limits.ts'
import type {
  BlockDescription,
  FieldDescription,
  TemplateDescription,
} from '../../core/schema/describe.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { sameJson } from '../../core/utils/json.ts'
import { blockTypeFor } from '../editing/blocks.ts'
import { valueText } from '../editing/describe.ts'
import type { Editing } from '../editing/editing.ts'
import type { Blocks } from '../editing/outline.ts'
import { labelOf, templateNamed, titleOf } from '../state/site.ts'
import { askForm } from '../ui/dialog.tsx'
import type { Loss } from './carry.ts'
import type { Move } from './change-template.ts'
import { changeTemplate } from './change-template.ts'
import { changeType } from './change-type.ts'

const ASPECTS = {
  type: 'It becomes ordinary text. Its words stay.',
  formatting: 'Its words stay, but not its formatting or links.',
  privacy:
    'Not every visitor can see this block now. Afterwards, more may see it and the blocks inside it.',
  teaser: 'It goes into a public field, which everyone sees even where the page is restricted.',
}

function Losses({
  losses,
  nameOf,
}: {
  losses: readonly Loss[]
  nameOf(block: StoredBlock): string
}): JSX.Element {
  const textOf = ({ field, value, words, aspect }: Loss): string =>
    aspect ? ASPECTS[aspect] : (words ?? (field ? valueText(field, value) : 'The block itself.'))
  return (
    <dl class="differences" tabIndex={0}>
      {losses.map((loss, index) => (
        <div key={index}>
          <dt>
            {[...new Set([loss.block && nameOf(loss.block), loss.field && labelOf(loss.field)])]
              .filter(Boolean)
              .join(': ')}
          </dt>
          <dd>{textOf(loss)}</dd>
        </div>
      ))}
    </dl>
  )
}

/** The history keeps what the server had, so that has to be what is about to go. */
async function agreesTo(
  editing: Editing,
  title: string,
  losses: readonly Loss[],
  moves: readonly Move[] = [],
): Promise<boolean> {
  const { content } = editing
  const before = content.value
  const blocksFields = templateNamed(before.template)?.fields ?? []
  const nameOf = (block: StoredBlock): string => {
    const blockType = blocksFields
      .map((blocksField) => blockTypeFor(blocksField, block))
      .find(Boolean)
    return blockType ? titleOf(blockType) : block.type
  }
  async function keep(): Promise<true> {
    await editing.save()
    if (editing.isUnsaved.value)
      throw new Error(
        'The draft has to be saved first, so that the history has it. Try again once it is.',
      )
    if (!sameJson(content.value, before))
      throw new Error('The page has changed meanwhile. Close this, and try again.')
    return true
  }
  if (losses.length + moves.length === 0) return true
  const body = (
    <>
      {moves.map(({ from, to }) => (
        <p key={from.name}>
          “{labelOf(from)}” moves into “{labelOf(to)}”.
        </p>
      ))}
      {losses.length > 0 && (
        <>
          <p>This cannot be carried over:</p>
          <Losses losses={losses} nameOf={nameOf} />
        </>
      )}
      <p class="notes">
        Undo brings it back, and so does the page's history, for {limits.draftStateDays} days.
      </p>
    </>
  )
  return (await askForm(title, 'Change', body, keep)) ?? false
}

/** Returns what takes a block's place, unless the editor thinks better of it. */
export async function retyped(
  editing: Editing,
  blocksField: FieldDescription,
  [block, child]: Blocks,
  to: BlockDescription,
): Promise<Blocks | undefined> {
  if (!block) return undefined
  const { blocks, losses } = changeType(
    block,
    blockTypeFor(blocksField, block),
    to,
    blocksField,
    child !== undefined,
  )
  return (await agreesTo(editing, `Change it to ${titleOf(to)}?`, losses)) ? blocks : undefined
}

export async function applyTemplate(
  editing: Editing,
  template: TemplateDescription,
): Promise<void> {
  const old = editing.content.value
  const { content, losses, moves } = changeTemplate(
    old,
    templateNamed(old.template)?.fields,
    template,
  )
  if (await agreesTo(editing, `Change the template to ${titleOf(template)}?`, losses, moves))
    editing.change(content)
}
