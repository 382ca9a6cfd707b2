/** `npm run bench:import`: the real command imports two sizes of a table into an empty site on workerd. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { convertV4MiniflareOptions, Miniflare } from 'miniflare'
import { bundle } from '../scripts/bundle.ts'

process.env.CLOUDFLARE_CF_FETCH_ENABLED = 'false'

const [SMALL, LARGE] = [10_000, 100_000]
const MOST_GROWTH = 12
const MOST_MEGABYTES = 500
const MAKERS = 200
const TELL_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error("rss",process.resourceUsage().maxRSS))'

interface Run {
  seconds: number
  megabytes: number
  result: Record<string, number>
}

/** Each product has a maker, and a successor anywhere in the file. */
function tablesOf(rows: number): Record<string, string[][]> {
  const product = (id: number): string[] => [
    `${id}`,
    `Product ${id}`,
    `${(id % MAKERS) + 1}`,
    `${((id * 7_919) % rows) + 1}`.replace(new RegExp(`^${id}$`), ''),
    `${id}`.padStart(10, '0'),
    `${id % 500}.90`,
    new Date(id * 3_600_000).toISOString().slice(0, 10),
    `Thrown on the wheel in batch ${id % 97}, glazed twice, and fired for ${id % 30} hours with wood from the yard.`,
  ]
  return {
    makers: [
      ['id', 'name'],
      ...Array.from({ length: MAKERS }, (_, index) => [`${index + 1}`, `Maker ${index + 1}`]),
    ],
    products: [
      ['id', 'name', 'maker_id', 'next_product_id', 'sku', 'price', 'added', 'note'],
      ...Array.from({ length: rows }, (_, index) => product(index + 1)),
    ],
  }
}

async function command(...words: string[]): Promise<Run> {
  const began = performance.now()
  const child = spawn(process.execPath, [
    '--import',
    TELL_MEMORY,
    'src/cli/main.ts',
    ...words,
    '--json',
  ])
  const [out, errors] = await Promise.all(
    [child.stdout, child.stderr].map(async (stream) =>
      (await stream.setEncoding('utf8').toArray()).join(''),
    ),
  )
  if (child.exitCode ?? (await once(child, 'close'))[0]) throw new Error(errors)
  return {
    seconds: (performance.now() - began) / 1000,
    megabytes: (Number(/rss (\d+)/.exec(errors ?? '')?.[1]) * 1024) / 1e6,
    result: JSON.parse(out ?? ''),
  }
}

async function measure(rows: number): Promise<Run> {
  // Inside the project, so that 'flexedge' resolves.
  mkdirSync('dist', { recursive: true })
  const folder = mkdtempSync('dist/import-')
  const source = join(folder, 'tables')
  mkdirSync(source)
  for (const [name, lines] of Object.entries(tablesOf(rows)))
    writeFileSync(
      join(source, `${name}.csv`),
      lines.map((cells) => `"${cells.join('","')}"\n`).join(''),
    )
  const generated = await command('generate', source, '--out', join(folder, 'templates.ts'))
  const script = bundle({
    contents: `import { createWorker } from 'flexedge'
      import { templates } from './${folder}/templates.ts'
      export default createWorker({ templates })`,
  })
  const runtime = new Miniflare(
    convertV4MiniflareOptions({
      modules: true,
      script,
      compatibilityDate: '2026-12-01',
      d1Databases: ['DB'],
      bindings: { ADMIN_TOKEN: 'bench' },
    }),
  )
  try {
    const run = await command(
      'import',
      source,
      '--url',
      (await runtime.ready).origin,
      '--token',
      'bench',
    )
    if (run.result.created !== rows + MAKERS + 3)
      throw new Error(`It has made ${run.result.created} pages`)
    for (const [name, { seconds, megabytes }] of Object.entries({
      generate: generated,
      import: run,
    }))
      console.log(
        `${name} of ${rows.toLocaleString('en')} rows: ${seconds.toFixed(1)} s, at most ${Math.round(megabytes)} MB`,
      )
    return { ...run, megabytes: Math.max(run.megabytes, generated.megabytes) }
  } finally {
    await runtime.dispose()
    rmSync(folder, { recursive: true })
  }
}

// The small one is short enough for the machine's noise to count, so it is the median of three.
const before = [await measure(SMALL), await measure(SMALL)]
const large = await measure(LARGE)
const [, small] = [...before, await measure(SMALL)].sort((a, b) => a.seconds - b.seconds)
const growth = large.seconds / (small as Run).seconds
const verdict = (isMet: boolean): string => (isMet ? 'met' : 'missed')
console.log(
  `Time grows ${growth.toFixed(1)}×: the target of ${MOST_GROWTH}× is ${verdict(growth <= MOST_GROWTH)}.`,
)
console.log(`The target of ${MOST_MEGABYTES} MB is ${verdict(large.megabytes < MOST_MEGABYTES)}.`)
