/** What can be put in at the caret: any of the field's blocks, and what a text can hold itself. */

import { type Editor, getHTMLFromFragment } from '@tiptap/core'
import { BlockList } from '../block-list/list.ts'
import type { Offer } from '../block-list/palette.tsx'
import { offersIn } from '../block-list/palette.tsx'
import { blockTypeFor } from '../editing/blocks.ts'
import { readFieldPath } from '../editing/field-paths.ts'
import { chooseMedium } from '../media/library.tsx'
import { placeImage } from './clipboard.ts'
import { tidied } from './extensions.ts'
import { insertTable } from './tables.ts'
import type { TextSession } from './text-session.ts'

export interface Insertion extends Pick<Offer, 'title' | 'icon' | 'synonyms'> {
  run(): unknown
}

export async function insertImage(editor: Editor): Promise<void> {
  const medium = await chooseMedium('image')
  if (editor.isDestroyed) return
  editor.view.focus()
  if (medium)
    placeImage(editor.view, {
      src: medium.url,
      alt: medium.alt,
      width: medium.width,
      height: medium.height,
    })
}

const withinText = (editor: Editor): Insertion[] => [
  {
    title: 'Heading',
    icon: 'hashtag',
    synonyms: ['title', 'h2'],
    run: () => editor.commands.setHeading({ level: 2 }),
  },
  {
    title: 'Bulleted list',
    icon: 'list',
    synonyms: ['list', 'ul'],
    run: () => editor.commands.toggleBulletList(),
  },
  {
    title: 'Numbered list',
    icon: 'list',
    synonyms: ['list', 'ol'],
    run: () => editor.commands.toggleOrderedList(),
  },
  { title: 'Image', icon: 'image', synonyms: ['photo', 'picture'], run: () => insertImage(editor) },
  { title: 'Table', icon: 'table', synonyms: [], run: () => insertTable(editor) },
  {
    title: 'Quote',
    icon: 'quote-right',
    synonyms: [],
    run: () => editor.commands.toggleBlockquote(),
  },
]

/** The text before and after the caret. A list or a table is not cut in two. */
function halves({ state: { doc, selection }, schema }: Editor): [string, string] {
  const { $to } = selection
  const at = $to.depth > 1 ? $to.after(1) : $to.pos
  const [before, after] = [doc.content.cut(0, at), doc.content.cut(at)]
  const isBlank = (node: typeof doc | null): boolean =>
    node?.isTextblock === true && node.content.size === 0
  return [
    isBlank(before.lastChild) ? before.cut(0, before.size - 2) : before,
    isBlank(after.firstChild) ? after.cut(2) : after,
  ].map((half) => tidied(getHTMLFromFragment(half, schema))) as [string, string]
}

function blocksAt({ editor, options: { origin } }: TextSession): Insertion[] {
  const { blocksField, block, field } = origin
    ? readFieldPath(origin.editing.content.peek(), origin.fieldPath)
    : {}
  if (!origin || !blocksField || !block || !field) return []
  const list = BlockList.of(origin.editing, blocksField)
  const blockType = blockTypeFor(blocksField, block)
  // Parting any other block would double its other fields.
  const isText = blockType?.fields.length === 1 && !blockType.container
  return offersIn(blocksField).map((offer) => ({
    ...offer,
    run: () =>
      isText
        ? list.split(block.id, field.name, halves(editor), offer.blocks())
        : list.addBlocks(offer.blocks(), block.id),
  }))
}

/** A block takes the place of what a text has by the same name. */
export function insertionsFor(session: TextSession): Insertion[] {
  const all = [...withinText(session.editor), ...blocksAt(session)]
  return [...new Map(all.map((each) => [each.title, each])).values()]
}
