/** Two people edit a random page. Their merge must be what they would have made one after the other. */

import fc from 'fast-check'
import { expect, it } from 'vitest'
import { merge } from '../../src/admin/editing/merge.ts'
import * as outline from '../../src/admin/editing/outline.ts'
import { asJson } from '../../src/core/utils/json.ts'

const { branchAt, endOf, insert, parentOf } = outline
const VOCABULARY =
  'the oak table with a drawer is made of ash and elm in our workshop by hand for each room'.split(
    ' ',
  )

const evenly = () => fc.noBias(fc.nat(9_999))
const paragraphsOf = ({ fields }) => fields.html?.match(/<p>.*?<\/p>/g) ?? []
const withText = (block, paragraphs) => ({ ...block, fields: { html: paragraphs.join('') } })
const indexOf = (blocks, id) => blocks.findIndex((block) => block.id === id)
const onBlocks = (change) => (page) => ({
  ...page,
  fields: { ...page.fields, content: change(page.fields.content) },
})
const onBlock = (id, change) => onBlocks((blocks) => change(blocks, indexOf(blocks, id)))

/** A paragraph begins with its key, by which it is found wherever it has gone. */
const atParagraph = (key, change) =>
  onBlocks((blocks) => {
    const isMeant = (paragraph) => paragraph.startsWith(`<p>${key} `)
    const index = blocks.findIndex((block) => paragraphsOf(block).some(isMeant))
    const paragraphs = paragraphsOf(blocks[index])
    return change(blocks, index, paragraphs, paragraphs.findIndex(isMeant))
  })
const onParagraph = (key, change) =>
  atParagraph(key, (blocks, index, paragraphs, at) =>
    blocks.with(
      index,
      withText(blocks[index], paragraphs.toSpliced(at, 1, ...change(paragraphs[at]))),
    ),
  )

/**
 * A page, and ways to edit it. An edit `changes` some places, and `needs` others to be left alone.
 * So two are edits to different places unless one changes what the other changes or needs.
 */
function randomPage(draw) {
  const number = (below) => draw(evenly) % below
  const pick = (list) => list[number(list.length)]
  const several = (most, make) => Array.from({ length: 1 + number(most) }, make)
  let count = 0
  const words = (length) => Array.from({ length }, () => pick(VOCABULARY)).join(' ')
  const paragraph = () => `<p>p${count++} ${words(6 + number(8))}</p>`
  const newBlock = (type = pick(['text', 'text', 'card'])) => ({
    id: `b${count++}`,
    type,
    depth: 0,
    version: undefined,
    fields:
      type === 'text' ? { html: several(5, paragraph).join('') } : { title: words(3), link: '/' },
  })
  const blocks = outline.levelled(
    [newBlock('text'), newBlock('card'), ...several(7, () => newBlock())].map((block) => ({
      ...block,
      depth: pick([0, 0, 1, 2]),
    })),
  )
  const page = { template: 'page', title: 'Title', fields: { summary: 'Lead', content: blocks } }

  const lineage = (index) =>
    index < 0 ? [] : [blocks[index].id, ...lineage(parentOf(blocks, index))]
  const keyOf = (text) => /p\d+/.exec(text)[0]
  function aBlock(test = () => true) {
    const block = pick(blocks.filter(test))
    const index = blocks.indexOf(block)
    const siblings = blocks.filter((_, at) => parentOf(blocks, at) === parentOf(blocks, index))
    return { ...block, index, siblings, within: lineage(index) }
  }
  function aParagraph() {
    const block = aBlock(({ type }) => type === 'text')
    const keys = paragraphsOf(block).map(keyOf)
    const at = number(keys.length)
    return { block, key: keys[at], previous: keys[at - 1] }
  }
  const positions = (list) => list.map(({ id }) => `position ${id}`)

  const retype = ({ block, key }, more = words(2)) => ({
    changes: [`words ${key}`],
    needs: [key, ...block.within],
    apply: onParagraph(key, (text) => [text.replace('</p>', ` ${more}.</p>`)]),
  })
  const setField = ({ id, within }, name, value = `new ${count++}`) => ({
    changes: [`${id}.${name}`],
    needs: within,
    apply: onBlock(id, (all, at) =>
      all.with(at, { ...all[at], fields: { ...all[at].fields, [name]: value } }),
    ),
  })
  const removeParagraph = ({ block, key }) => ({
    changes: [key],
    needs: block.within,
    apply: onParagraph(key, () => []),
  })
  const removeBlock = ({ id, index }) => ({
    changes: branchAt(blocks, index).map((block) => block.id),
    needs: [],
    apply: onBlock(id, outline.remove),
  })
  const moveBlock = (block, target, isInside) =>
    !target.within.includes(block.id) && {
      // Which of two neighbours has passed the other cannot be told.
      changes: [...positions(block.siblings), `after ${target.id}`],
      needs: [...block.within, ...target.within, ...target.within.map((id) => `position ${id}`)],
      apply: onBlock(block.id, (all, at) => {
        const rest = outline.remove(all, at)
        const to = indexOf(rest, target.id)
        const gap = isInside ? to + 1 : endOf(rest, to)
        return outline.move(all, at, gap, rest[to].depth + Number(isInside))
      }),
    }

  const edits = {
    title: (title = words(2)) => ({
      changes: ['title'],
      needs: [],
      apply: (old) => ({ ...old, title }),
    }),
    field: () =>
      setField(
        aBlock(({ type }) => type === 'card'),
        pick(['title', 'link']),
      ),
    retype: () => retype(aParagraph()),
    removeParagraph: () => removeParagraph(aParagraph()),
    addParagraph({ block, key } = aParagraph(), added = paragraph()) {
      return {
        changes: [`after ${key}`],
        needs: [key, `position ${key}`, ...block.within],
        apply: onParagraph(key, (text) => [text, added]),
      }
    },
    moveParagraph(from = aParagraph(), to = aParagraph()) {
      const keys = [from, to].flatMap(({ block }) => paragraphsOf(block).map(keyOf))
      return (
        from.key !== to.key && {
          changes: keys.map((key) => `position ${key}`),
          needs: [...keys, ...from.block.within, ...to.block.within],
          apply(old) {
            let moved
            const without = onParagraph(from.key, (text) => {
              moved = text
              return []
            })(old)
            return onParagraph(to.key, (text) => [text, moved])(without)
          },
        }
      )
    },
    split({ block, key, previous } = aParagraph(), between = newBlock('card')) {
      return (
        previous && {
          changes: [`after ${previous}`],
          needs: [
            key,
            previous,
            `position ${key}`,
            `position ${block.id}`,
            `after ${block.id}`,
            ...block.within,
          ],
          apply: atParagraph(key, (all, index, paragraphs, at) =>
            insert(
              all.with(index, withText(all[index], paragraphs.slice(0, at))),
              endOf(all, index),
              all[index].depth,
              [
                between,
                withText({ id: `${between.id}t`, type: 'text', depth: 0 }, paragraphs.slice(at)),
              ],
            ),
          ),
        }
      )
    },
    addBlock({ id, within } = aBlock(), added = newBlock(), isInside = pick([true, false])) {
      return {
        changes: [`after ${id}`],
        needs: [...within, `position ${id}`],
        apply: onBlock(id, (all, at) =>
          insert(all, isInside ? at + 1 : endOf(all, at), all[at].depth + Number(isInside), [
            added,
          ]),
        ),
      }
    },
    removeBlock: () => removeBlock(aBlock()),
    moveBlock: () => moveBlock(aBlock(), aBlock(), pick([true, false])),
    cutAndPaste(block = aBlock(({ type }) => type === 'text')) {
      const { id, index, within } = block
      return (
        branchAt(blocks, index).length === 1 && {
          changes: [`position ${id}`, `after ${id}`],
          needs: [
            ...within,
            ...paragraphsOf(block).flatMap((text) => [keyOf(text), `position ${keyOf(text)}`]),
          ],
          apply: onBlock(id, (all, at) => all.with(at, { ...all[at], id: `${id}c` })),
        }
      )
    },
    indent({ id, index, siblings, within } = aBlock()) {
      const above = siblings[siblings.indexOf(blocks[index]) - 1]
      const branch = above && branchAt(blocks, blocks.indexOf(above))
      return (
        above && {
          changes: [`position ${id}`, ...branch.map((block) => `after ${block.id}`)],
          needs: [...within, above.id, `position ${above.id}`],
          apply: onBlock(id, outline.indent),
        }
      )
    },
  }

  /** Each gives two edits to one place. */
  const clashes = {
    paragraph: (place = aParagraph()) => [retype(place, 'one way'), retype(place, 'another')],
    field: (card = aBlock(({ type }) => type === 'card')) =>
      [1, 2].map(() => setField(card, 'link')),
    removedParagraph(place = aParagraph()) {
      // A new paragraph in the place of a removed one cannot be told from a rewritten one.
      const changes = paragraphsOf(place.block).map(keyOf)
      return [{ ...removeParagraph(place), changes }, retype(place)]
    },
    removedBlock(place = aParagraph()) {
      const { index, within } = place.block
      // The block itself, or one around it that holds nothing else.
      const top = indexOf(blocks, pick(within))
      const removal = removeBlock({ id: blocks[top].id, index: top })
      const changes = removal.changes.flatMap((id) => [id, `after ${id}`, `position ${id}`])
      const isAlone = blocks[index].depth - blocks[top].depth === index - top
      return (
        isAlone &&
        endOf(blocks, index) === endOf(blocks, top) && [
          { ...removal, changes, needs: within },
          retype(place),
        ]
      )
    },
    brokenParagraph(place = aParagraph()) {
      const halves = (text) => text.replace(/^(?:\S+ ){4}/, '$&</p>\n<p>').split('\n')
      const changes = [`position ${place.key}`]
      return [{ ...retype(place), changes, apply: onParagraph(place.key, halves) }, retype(place)]
    },
  }
  return { page, pick, several, edits: Object.entries(edits), clashes: Object.entries(clashes) }
}

const collide = (a, b) =>
  a.changes.some((place) => b.changes.includes(place) || b.needs.includes(place)) ||
  b.changes.some((place) => a.needs.includes(place))

/** Edits to different places, and to none that the given ones have, dealt out to two people. */
function deal({ pick, several, edits }, given = []) {
  const dealt = []
  several(32, () => {
    const [kind, make] = pick(edits)
    const edit = make()
    if (edit && ![...given, ...dealt].some((other) => collide(edit, other)))
      dealt.push({ ...edit, kind, side: pick(['mine', 'theirs']) })
  })
  return { mine: [], theirs: [], ...Object.groupBy(dealt, ({ side }) => side) }
}

const edited = (page, ...edits) => edits.flat().reduce((old, { apply }) => apply(old), page)
/** For a failure's message: each block with the keys of its paragraphs. */
const sketch = (pages) =>
  pages
    .map(({ fields }) =>
      fields.content.map(
        (block) =>
          `${'>'.repeat(block.depth)}${block.id}(${block.fields.html?.match(/p\d+|\./g) ?? ''})`,
      ),
    )
    .reduce((text, blocks) => `${text}\n${blocks.join(' ')}`, '')
const runs = { seed: 15, numRuns: Number(process.env.RUNS ?? 1_000), endOnFailure: true }

it('keeps both of any edits to different places, once, and asks nothing', () => {
  const pairs = new Set()
  let kinds
  fc.assert(
    fc.property(fc.gen(), (draw) => {
      const model = randomPage(draw)
      const { page } = model
      const { mine, theirs } = deal(model)
      kinds = model.edits.length
      for (const a of mine) for (const b of theirs) pairs.add(`${a.kind} ${b.kind}`)
      const versions = [page, edited(page, mine), asJson(edited(page, theirs))]
      expect(merge(...versions), sketch(versions)).toEqual(edited(page, mine, theirs))
    }),
    runs,
  )
  // Every pair of kinds has met, but for the title with itself.
  expect(pairs.size).toBe(kinds ** 2 - 1)
})

it('lets a choice change only what clashed', () => {
  fc.assert(
    fc.property(fc.gen(), (draw) => {
      const model = randomPage(draw)
      const { page, pick } = model
      const rivals = pick(model.clashes)[1]()
      fc.pre(Boolean(rivals))
      const [ours, other] = pick([rivals, rivals.toReversed()])
      const { mine, theirs } = deal(model, rivals)
      const versions = [page, edited(page, mine, ours), asJson(edited(page, theirs, other))]
      expect(
        [undefined, 'mine', 'theirs'].map((winner) => merge(...versions, winner)),
        sketch(versions),
      ).toEqual([undefined, edited(page, mine, theirs, ours), edited(page, mine, theirs, other)])
    }),
    runs,
  )
})
