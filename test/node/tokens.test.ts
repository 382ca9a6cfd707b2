import fc from 'fast-check'
import { expect, it } from 'vitest'
import { analyzerFor } from '../../src/core/search/stems.ts'
import { tokensOf } from '../../src/core/search/tokens.ts'
import { wordsOf } from '../../src/core/search/words.ts'

/** A stemmer that keeps each word whole, and the words that it was asked for. */
function recording(code) {
  const asked = []
  const site = { stemmerOf: () => (word) => asked.push(word) && word }
  const language = { code }
  return { asked, stemmer: () => analyzerFor(site, language) }
}

it('gives a text the words that it has as a whole, however it falls apart at its spaces', () => {
  const part = fc.constantFrom(...' , ,a,Is,3,.,!,-,’,é,\u0301,ß,Σ,漢,\u00ad,\n,½,ﬁ'.split(','))
  fc.assert(
    fc.property(fc.array(part, { maxLength: 12 }), (parts) => {
      const text = parts.join('')
      const words = tokensOf(text, { language: 'en' }).match(/(?<!\S)[^\s‿⇠]\S*/g) ?? []
      expect(words).toEqual(wordsOf(text))
    }),
    { numRuns: 2_000 },
  )
})

it('gives each compound and stem once, after the words', () => {
  expect(tokensOf('Oak, Wi-Fi and oak.', recording('en').stemmer())).toBe(
    'oak wi fi and oak ≈oak ≈wi ‿wifi ≈fi ≈wifi ≈and',
  )
})

it('gives a stemmer the lower case of its language', () => {
  const { asked, stemmer } = recording('tr')
  tokensOf('Irmak Ev', stemmer())
  expect(asked).toEqual(['ırmak', 'ev'])
})

it('remembers short words between texts, and no more than 10,000', () => {
  const { asked, stemmer } = recording('en')
  const cache = new Map()
  const texts = [0, 1].map(() => tokensOf('oak cabinetmakers', stemmer(), cache))
  expect(texts[1]).toBe(texts[0])
  expect(asked).toEqual(['oak', 'cabinetmakers', 'cabinetmakers'])

  tokensOf(Array.from({ length: 25_000 }, (_, index) => index).join(' '), stemmer(), cache)
  expect(cache.size).toBeLessThanOrEqual(10_000)
})
