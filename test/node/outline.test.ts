import fc from 'fast-check'
import { expect, it } from 'vitest'
import { merge } from '../../src/admin/editing/merge.ts'
import * as operations from '../../src/admin/editing/outline.ts'

const outline = { ...operations }

const parse = (text) =>
  text.split(' ').map(([id, depth]) => ({ id, type: 't', depth: Number(depth), fields: {} }))
const print = (blocks) => blocks.map(({ id, depth }) => id + depth).join(' ')

it.each([
  ['indent', 3, 'a0 b1 c2 d2 e0'],
  ['indent', 1, 'a0 b1 c2 d1 e0'],
  ['outdent', 1, 'a0 d1 b0 c1 e0'],
  ['moveUp', 3, 'a0 d1 b1 c2 e0'],
  ['moveUp', 1, 'b0 c1 a0 d1 e0'],
  ['moveDown', 0, 'e0 a0 b1 c2 d1'],
  ['moveDown', 3, 'a0 b1 c2 d0 e0'],
  ['remove', 1, 'a0 d1 e0'],
])('%s at %i gives %s', (name, index, expected) => {
  expect(print(outline[name](parse('a0 b1 c2 d1 e0'), index))).toBe(expected)
})

it('moves a branch whole, loses no block, and leaves a well-formed tree', () => {
  const depths = fc.array(fc.nat(5), { minLength: 1, maxLength: 12 })
  const property = fc.property(depths, fc.nat(), fc.nat(), fc.nat(6), (given, pick, gap, depth) => {
    const blocks = outline.levelled(given.map((each, id) => ({ id: `${id}:`, depth: each })))
    const index = pick % blocks.length
    const ids = (list) => list.map(({ id }) => id)
    const dropped = outline.move(
      blocks,
      index,
      gap % (outline.remove(blocks, index).length + 1),
      depth,
    )
    for (const moved of [
      dropped,
      ...['indent', 'outdent', 'moveUp', 'moveDown'].map((name) => outline[name](blocks, index)),
    ]) {
      expect(ids(moved).sort()).toEqual(ids(blocks).sort())
      expect(outline.levelled(moved)).toEqual(moved)
      expect(ids(outline.branchAt(moved, ids(moved).indexOf(blocks[index].id)))).toEqual(
        ids(outline.branchAt(blocks, index)),
      )
    }
  })
  fc.assert(property, { seed: 20261218, numRuns: 500 })
})

it('merges edits to different blocks, and refuses to where one side removed what the other changed', () => {
  const merged = (mine, theirs) => merge(parse('a0 b0'), parse(mine), parse(theirs))
  expect(print(merged('a0 b1', 'c0 a0 b0'))).toBe('c0 a0 b1')
  expect(print(merged('b0 a0', 'a0 b0 c0'))).toBe('b0 a0 c0')
  expect(merged('a0 b1', 'a0')).toBe(undefined)
})
