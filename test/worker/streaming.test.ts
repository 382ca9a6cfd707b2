import { defineBlock, field, raw } from 'flexedge'
import { describe, expect, it } from 'vitest'
import { block, blocksSite, coldExample, exampleSite } from '../support/site.ts'

const decode = ({ value }) => new TextDecoder().decode(value)

function gatedSite() {
  const gate = Promise.withResolvers()
  const rendered = []
  const word = defineBlock({
    name: 'word',
    fields: { text: field.text() },
    render: ({ text }) => rendered.push(text) && text,
  })
  const slow = defineBlock({ name: 'slow', render: () => gate.promise })
  const site = blocksSite({ blocks: [word, slow] })
  const content = [
    block('word', 0, { text: 'early' }),
    block('slow'),
    block('word', 0, { text: 'late' }),
  ]
  const open = async () => {
    await site.put('/', { fields: { content } })
    return (await site.fetch('/')).body.getReader()
  }
  return { gate, rendered, open }
}

it('sends the first chunk while a later block is still waiting', async () => {
  const { gate, rendered, open } = gatedSite()
  const reader = await open()
  expect([decode(await reader.read()), rendered]).toEqual(['early', ['early']])
  gate.resolve('-')
  expect([decode(await reader.read()), (await reader.read()).done]).toEqual(['-late', true])
})

it('stops rendering when the reader cancels', async () => {
  const { gate, rendered, open } = gatedSite()
  const reader = await open()
  await reader.read()
  const waiting = reader.read()
  await scheduler.wait(5)
  await reader.cancel()
  gate.resolve('-')
  await waiting
  await scheduler.wait(20)
  expect(rendered).toEqual(['early'])
})

it('lets a slow reader hold an endless block back, and ends the block on cancel', async () => {
  const state = { kilobytes: 0, ended: false }
  async function* render() {
    try {
      for (;;) yield ++state.kilobytes && 'x'.repeat(1024)
    } finally {
      state.ended = true
    }
  }
  const site = blocksSite({ blocks: [defineBlock({ name: 'endless', render })] })
  await site.put('/', { fields: { content: [block('endless')] } })
  const reader = (await site.fetch('/')).body.getReader()
  await reader.read()
  await scheduler.wait(20)
  expect(state).toEqual({ kilobytes: 32, ended: false })
  await reader.cancel()
  await expect.poll(() => state.ended).toBe(true)
})

it('does not flush for each block, even when all are async', async () => {
  const site = blocksSite({
    blocks: [defineBlock({ name: 'quick', render: async () => raw('<hr>') })],
  })
  await site.put('/', { fields: { content: Array(500).fill(block('quick')) } })
  const chunks = await Array.fromAsync((await site.fetch('/')).body)
  expect(chunks.map((chunk) => chunk.length)).toEqual([2000])
})

it('breaks the response when a block fails after printing half of itself', async () => {
  async function* render() {
    yield raw('<div>')
    throw new Error('halfway')
  }
  await expect(
    blocksSite({ blocks: [defineBlock({ name: 'half', render })] }).show([block('half')]),
  ).rejects.toThrow('halfway')
})

it("starts all blocks' loads together, and hands each its own result", async () => {
  const started = []
  const load = async ({ n }) => {
    started.push(n)
    await scheduler.wait(1)
    if (n === 2) throw new Error('no data')
    return `${n}/${started.length} `
  }
  const loader = defineBlock({
    name: 'loader',
    fields: { n: field.number() },
    load,
    render: (_block, _ctx, data) => data,
  })
  expect(
    await blocksSite({ blocks: [loader] }).show([1, 2, 3].map((n) => block('loader', 0, { n }))),
  ).toBe('1/3 3/3 ')
})

describe('round trips to D1', () => {
  it.each([10, 1000])(
    'a page of %i blocks, with menu and footer, takes one from a new isolate',
    async (count) => {
      const content = Array.from({ length: count }, (_, n) =>
        block('heading', n % 3, { text: `Heading ${n}` }),
      )
      await (await exampleSite()).put('/about/long/', { fields: { content } })
      const cold = coldExample()
      const calls = await cold.calls(async () => {
        expect(await cold.text('/about/long/')).toMatch(
          new RegExp(`The workshop[^]*Heading ${count - 1}<[^]*Imprint`),
        )
      })
      expect(calls).toHaveLength(1)
    },
  )

  it.each(['/nothing/', '/sitemap.xml'])('%s takes two', async (path) => {
    await exampleSite()
    const cold = coldExample()
    expect(await cold.calls(() => cold.text(path))).toHaveLength(2)
  })
})
