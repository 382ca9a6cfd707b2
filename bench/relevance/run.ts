/** `npm run bench:relevance`: how well search answers model-labelled queries, now and in the last release. */
import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { RELEASE } from '../release.ts'
import { type Answer, ask } from './ask.ts'
import { CORPORA, documentsOf } from './corpora.ts'
import { lastRelease, workingTree } from './engines.ts'
import { printQueries, printTable } from './report.ts'
import { missedTargets, rowsOf } from './scores.ts'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { verbose: { type: 'boolean', default: false } },
})

if (positionals.length !== CORPORA.length) {
  console.log('Clone the corpora, outside this project:\n')
  for (const { url } of CORPORA) console.log(`  git clone --bare ${url}`)
  console.log(
    '\nThen: npm run bench:relevance -- <English repository> <German repository> [--verbose]',
  )
  process.exit(2)
}

const engines = { now: workingTree(), release: lastRelease() }

for (const [index, corpus] of CORPORA.entries()) {
  const { language, url, queries } = corpus
  // npm runs a script in the project's folder, and says where it was called.
  const repository = resolve(process.env.INIT_CWD ?? '.', positionals[index] as string)
  const documents = documentsOf(corpus, repository)
  const now = await ask(engines.now(language), documents, queries)
  const release = await ask(engines.release(language), documents, queries)
  const outcomes = queries.map((query, at) => ({
    ...query,
    now: now[at] as Answer,
    release: release[at] as Answer,
  }))
  const rows = rowsOf(outcomes)

  console.log(
    `\n${language}: ${documents.length} documents of ${url}, ${queries.length} model-labelled queries, against ${RELEASE}`,
  )
  printTable(rows)
  printQueries(outcomes, values.verbose)
  if (rows.flatMap(missedTargets).length > 0) process.exitCode = 1
}

console.log(process.exitCode ? '\nA target is missed.' : '\nAll targets are met.')
