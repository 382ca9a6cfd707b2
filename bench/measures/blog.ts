import assert from 'node:assert/strict'
import { blogPages, PAGES } from '../content.ts'
import { importPages } from '../stage.ts'
import { costOf, costOfMiss, type Measure, missing, type Row, times, uncached } from './measure.ts'

/** `first` names what an isolate works out once after each change. */
const VIEWS = [
  { measure: 'listing of 20 posts with excerpts', path: '/latest/', shown: 20, atMost: 1.5 },
  {
    measure: 'the listing with a count of all posts',
    path: '/latest/counted/',
    shown: 20,
    atMost: 1.5,
    first: 'counting them',
  },
  {
    measure: 'its page 200',
    path: '/latest/counted/page200',
    shown: 20,
    atMost: 1.5,
    first: 'finding the way there',
  },
  { measure: 'search for a word of 50 posts', path: '/found/?q=larch', shown: 10, atMost: 1.5 },
  {
    measure: 'search for a word of 1% of posts',
    path: '/found/?q=walnut',
    shown: 10,
    atMost: 1.5,
    first: 'counting them',
  },
  {
    measure: 'search for a word of every post',
    path: '/found/?q=joints',
    shown: 10,
    first: 'counting up to 1,000',
  },
]

export const blog: Measure = async (stage, { rounds, ms }) => {
  await importPages(stage, 'blog-probe', blogPages(PAGES))
  await importPages(stage, 'blog-probe-large', blogPages(PAGES * 10))
  const effort = { rounds: Math.ceil(rounds / 2), ms }
  const rows: Row[] = []
  for (const { measure, path, shown, atMost, first } of VIEWS) {
    const firstRows = first && {
      measure: `the same, rows read when ${first}`,
      unit: 'rows',
      value: (await costOf(stage, 'blog-probe-large', uncached(path))).rowsRead,
      baseline: (await costOf(stage, 'blog-probe', uncached(path))).rowsRead,
    }
    const [large, small] = [
      await missing(stage, 'blog-large', path),
      await missing(stage, 'blog', path),
    ]
    for (const { body } of [large, small])
      assert.equal(body.toString().match(/<\/a><p>/g)?.length, shown)
    rows.push(
      {
        measure: `${measure}, at 50,000 against 5,000`,
        unit: 'ms',
        atMost,
        ...(await times(effort, large, small)),
      },
      {
        measure: 'the same, rows read',
        unit: 'rows',
        value: (await costOfMiss(stage, 'blog-probe-large', path)).rowsRead,
        baseline: (await costOfMiss(stage, 'blog-probe', path)).rowsRead,
      },
      ...(firstRows ? [firstRows] : []),
    )
  }
  return rows
}
