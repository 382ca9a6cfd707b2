import { expect, it } from 'vitest'
import { commandReference } from '../../scripts/docs/command-reference.ts'
import { toMarkdown } from '../../scripts/docs/entry.ts'
import { limitReference } from '../../scripts/docs/limit-reference.ts'
import { routeReference } from '../../scripts/docs/route-reference.ts'

it.each([
  ['routes', routeReference, '/api/move', /### POST \/api\/move\n.*curl -X POST/s, 'GET /api/sync'],
  ['commands', commandReference, 'purge', /## flexedge purge\n.*### purge --tag\n/s, 'sync'],
  ['limits', limitReference, 'documentBytes', /### Size of a page.*\*\*1 MB\.\*\*/s, 'blockDepth'],
])('writes the %s of a region, and reports the others', async (_, generate, word, text, other) => {
  const { entries, problems } = await generate([{ page: 'a.md', words: [word, 'nothing'] }])
  const texts = entries.map((all) => all.map(toMarkdown).join('\n\n'))
  const messages = problems.map(({ message }) => message)
  expect(texts).toEqual([expect.stringMatching(text)])
  expect(messages).toContain(`${other} is not in docs/reference`)
  // So each has its sentence and a valid example.
  expect(messages.filter((message) => !message.endsWith('is not in docs/reference'))).toEqual([
    expect.stringMatching(/^No \w+ is \w+ nothing$/),
  ])
})
