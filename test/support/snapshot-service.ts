// The Node side of snapshots.ts: it copies the files in which the local runtime keeps D1, KV and R2.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** The files of these stores, without those that the runtime keeps open or makes again. */
const filesIn = (folder, stores = ['d1', 'kv', 'r2']) =>
  stores
    .map((store) => join(folder, store))
    .filter(existsSync)
    .flatMap((store) => readdirSync(store, { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile() && !/^metadata\.|-shm$/.test(entry.name))
    .map(({ parentPath, name }) => join(parentPath, name))

/** Miniflare does not tell where its folder is, so the runtime has put a marker into KV. */
function findFolder(marker) {
  for (const name of readdirSync(tmpdir()).filter((each) => each.startsWith('miniflare-'))) {
    const folder = join(tmpdir(), name)
    try {
      if (filesIn(folder, ['kv']).some((file) => readFileSync(file, 'latin1') === marker))
        return folder
    } catch {
      // It belongs to another runtime, which is deleting files.
    }
  }
  throw new Error(`No folder of Miniflare in ${tmpdir()} has the marker ${marker} in its KV`)
}

const runtimes = new Map()

/** A service binding. */
export async function snapshotService(request) {
  const { marker, action, name } = await request.json()
  if (!runtimes.has(marker))
    runtimes.set(marker, { folder: findFolder(marker), snapshots: new Map() })
  const { folder, snapshots } = runtimes.get(marker)
  if (action === 'save')
    snapshots.set(
      name,
      filesIn(folder).map((file) => [file, readFileSync(file)]),
    )
  if (action === 'load') {
    for (const file of filesIn(folder)) rmSync(file, { force: true })
    for (const [file, bytes] of snapshots.get(name)) writeFileSync(file, bytes)
  }
  return new Response(null, { status: 204 })
}
