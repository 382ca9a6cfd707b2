// `npm run docs`: writes the generated parts of docs/reference, and lists what is wrong in the manual.
import { writeFileSync } from 'node:fs'
import { checkManual, readManual } from './manual.ts'

const given = readManual()
const { pages, problems } = await checkManual(given)
for (const [page, text] of pages) if (text !== given.get(page)) writeFileSync(page, text)
for (const { file, message } of problems) console.log(`${file}: ${message}`)
process.exitCode = problems.length > 0 ? 1 : 0
