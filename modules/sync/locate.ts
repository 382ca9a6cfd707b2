/** Keeps the link with its repository when that is renamed or transferred. */
import type { ModuleContext } from 'flexedge/module'
import type { GitHub, Repository } from './github.ts'
import type { Link } from './link.ts'
import { renameLink, setValue } from './tables.ts'

/** A new name is followed by a sync, since pushes under it were not known as this repository's. */
export async function locate(
  { db, queue }: ModuleContext,
  github: GitHub,
  { repository: linked }: Link,
  known: Repository | undefined,
): Promise<void> {
  const found = await github.identify()
  const hasMoved = found.name.toLowerCase() !== linked.toLowerCase()
  if (hasMoved) {
    console.warn(`The repository ${linked} is now ${found.name}, and the sync follows it`)
    await db.write([
      setValue('repository', found),
      renameLink(linked, found.name),
      queue('sync').add('push'),
    ])
  } else if (!known) await db.write([setValue('repository', found)])
}
