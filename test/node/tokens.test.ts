import fc from 'fast-check'
import { expect, it } from 'vitest'
import { stemmerFor } from '../../src/core/search/stems.ts'
import { tokensOf } from '../../src/core/search/tokens.ts'
import { wordsOf } from '../../src/core/search/words.ts'

/** A stemmer that keeps each word whole, and the words that it was asked for. */
function recording(code) {
  const asked = []
  const site = { stemmerOf: () => (word) => asked.push(word) && word }
  const language = { code }
  return { asked, stemmer: () => stemmerFor(site, language) }
}

it('gives a text the words that it has as a whole, however it falls apart at its spaces', () => {
  const part = fc.constantFrom(...' , ,a,Is,3,.,!,-,’,é,\u0301,ß,Σ,漢,\u00ad,\n,½,ﬁ'.split(','))
  fc.assert(
    fc.property(fc.array(part, { maxLength: 12 }), (parts) => {
      const text = parts.join('')
      const words = tokensOf(text).match(/(?<!\S)[^\s‿]\S*/g) ?? []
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

it('remembers the stems of short words between texts, and no more than 10,000', () => {
  const { asked, stemmer } = recording('en')
  for (let count = 0; count < 2; count++) tokensOf('oak cabinetmakers', stemmer())
  expect(asked).toEqual(['oak', 'cabinetmakers', 'cabinetmakers'])

  const letters = (number) => String(number).replace(/\d/g, (digit) => 'abcdefghij'[digit])
  tokensOf(Array.from({ length: 10_000 }, (_, index) => letters(index)).join(' '), stemmer())
  asked.length = 0
  tokensOf('oak', stemmer())
  expect(asked).toEqual(['oak'])
})
