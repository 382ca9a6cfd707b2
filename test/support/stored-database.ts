import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { filesIn } from '../../src/cli/files.ts'
import { emptySite, folderWith } from './cli.ts'
import { startWorker } from './runtime.ts'

export const databaseIn = (folder) =>
  filesIn(folder).find((path) => /(^|\/)d1\/.*[\da-f]{64}\.sqlite$/.test(path))

/** Lets the runtime make its database file, and then puts a gzipped one in its place. */
export async function siteOn(database, script, options) {
  const first = folderWith()
  const blank = await startWorker(script, { folder: first })
  await blank.text('/')
  await blank.stop()
  const folder = folderWith({ [databaseIn(first)]: gunzipSync(readFileSync(database)) })
  return emptySite(script, { ...options, folder })
}

/** The records of a backup, without those that describe the file and its site. */
export const recordsIn = (file) =>
  readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map(JSON.parse)
    .filter(({ format, site }) => !format && !site)
