import { readdirSync, readFileSync } from 'node:fs'
import { beforeAll, expect, it } from 'vitest'
import { checkManual, readManual } from '../../scripts/docs/manual.ts'
import { filesIn } from '../../src/cli/files.ts'

const manual = readManual()
const pagesIn = (folder) => [...manual].filter(([page]) => page.startsWith(`${folder}/`))

const fence = (language, code) => `\`\`\`${language}\n${code}\n\`\`\`\n\n`
/** Each mistake that the check has to find, and what it says of it. */
const MISTAKES = [
  [fence('ts', "ctx.find(post, 'sort=dtae')"), 'Unknown field: dtae'],
  [fence('ts', '// a.ts\nfield.text()'), "Cannot find name 'field'"],
  [fence('ts', 'page.served'), "'served' is deprecated"],
  [
    fence(
      'ts',
      "// b.ts\nimport { defineModule } from 'flexedge'\nexport const a = [defineModule]",
    ),
    'is deprecated',
  ],
  [fence('json', '{ a: 1 }'), 'The sample "{ a: 1 }"'],
  [fence('sh', 'npx flexedge check --lvie'), 'flexedge check has no --lvie'],
  [fence('', 'plain'), 'Name its language'],
  ['[a](nowhere.md)\n\n', 'leads to no file'],
  ['[a](tutorial.md#nowhere)\n\n', 'leads to no heading'],
  ['[a](../biome.json)\n\n', 'leads out of the installed package'],
  [
    '<!-- api defineNothing raw -->\n<!-- end -->\n\n',
    'No export or option is named defineNothing',
  ],
]

let checked
beforeAll(async () => {
  // One run for both, since a run takes seconds.
  checked = await checkManual(
    new Map([...manual, ['docs/wrong.md', MISTAKES.map(([text]) => text).join('')]]),
  )
})
const isPlanted = ({ file, message }) =>
  file === 'docs/wrong.md' || message.startsWith('raw is more than once')

it('has a sentence and an example for every export, option, route, command and limit, samples that compile, and no dead link', () => {
  expect(checked.problems.filter((problem) => !isPlanted(problem))).toEqual([])
})

it('has a reference that is up to date: if not, run `npm run docs`', () => {
  expect([...manual.keys()].filter((page) => manual.get(page) !== checked.pages.get(page))).toEqual(
    [],
  )
  expect(checked.pages.get('docs/wrong.md')).toContain('## raw()')
})

it.each([...MISTAKES.map(([, message]) => message), 'raw is more than once'])(
  'would report: %s',
  (message) => {
    expect(checked.problems.filter(isPlanted).map((problem) => problem.message)).toContainEqual(
      expect.stringContaining(message),
    )
  },
)

it('lists each page in the index of its folder', () => {
  const unlisted = ['guides', 'reference', 'editors', 'internals'].flatMap((folder) =>
    readdirSync(`docs/${folder}`).filter(
      (name) =>
        /(?<!README)\.md$/.test(name) &&
        !manual.get(`docs/${folder}/README.md`).includes(`](${name}`),
    ),
  )
  expect(unlisted).toEqual([])
})

it("has guides that are shorter than release 2's manual, and no code for editors", () => {
  const words = [...pagesIn('docs/guides'), ...pagesIn('docs/editors')].flatMap(([, text]) =>
    text.match(/\S+/g),
  )
  expect(words.length).toBeLessThan(36_000)
  expect(pagesIn('docs/editors').filter(([, text]) => text.includes('```'))).toEqual([])
})

it('has none of the old names, and nor have the example and the starters', () => {
  const OLD =
    /\b(?:defineItem|ItemContext|textindex|formItems|accountItem|(?:before|after)Item|readFacts|roleOf|field\.(?:flex|markup)\w*|flexedge\/(?:plugins|core)|flex fields?|private (?:item|block|template)s?|item plugins?)\b|\b(?:teaser|among)\(|\b(?:teaser|private): true|\.served\b|^ *(?:head|items|words): /m
  const sources = ['site', 'starters'].flatMap((folder) =>
    filesIn(folder).flatMap((file) =>
      /\.tsx?$/.test(file) ? [[file, readFileSync(`${folder}/${file}`, 'utf8')]] : [],
    ),
  )
  const found = [...manual, ...sources].flatMap(([file, text]) => (OLD.test(text) ? file : []))
  expect(found).toEqual(['docs/upgrading.md'])
})

it('gives each starter the same AGENTS.md, whose paths lead into the manual', () => {
  const texts = readdirSync('starters').map((name) => manual.get(`starters/${name}/AGENTS.md`))
  expect(new Set(texts).size).toBe(1)
  const paths = texts[0].match(/(?<=node_modules\/flexedge\/)[\w/.-]+\.md/g)
  expect([paths.length > 3, paths.filter((path) => !manual.has(path))]).toEqual([true, []])
})
