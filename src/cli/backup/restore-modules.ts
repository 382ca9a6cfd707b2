/** Restores the tables of the modules in a backup. */
import type { ModuleRecord, RowRecord } from '../../core/protocol/module-backup.ts'
import type { User } from '../../core/protocol/users.ts'
import { STAFF } from '../../core/schema/access.ts'
import { inBatches } from '../../importers/shared/source.ts'
import { type Client, ifNoRoute } from '../client.ts'
import { progress } from '../progress.ts'
import { recordsOf } from './read.ts'

interface Options {
  overwrite: boolean
  isOwnBackup: boolean
}

interface ModuleRestorer {
  forecast(module: ModuleRecord): Promise<string>
  /** `isMissed` unless the tables are restored, or the backup's own site keeps its later ones. */
  restore(module: ModuleRecord, importId: number): Promise<{ note: string; isMissed: boolean }>
}

/** A module's rows may name users by their ids, which mean other people on another site. */
async function hasOwnMembers(client: Client): Promise<boolean> {
  const { users } = await client.call<{ users: User[] }>('GET', '/users?limit=1000')
  return users.some(({ roles }) => !roles.some((role) => STAFF.includes(role)))
}

/** Its forecasts must come before the backup's users are written. */
export function moduleRestorer(
  file: string,
  client: Client,
  { overwrite, isOwnBackup }: Options,
): ModuleRestorer {
  let hadMembers: Promise<boolean> | undefined
  const pathOf = ({ name }: ModuleRecord): string => `/backup/modules/${encodeURIComponent(name)}`
  const subject = ({ name }: ModuleRecord): string => `The tables of the module "${name}"`

  /** Returns the reason why the tables stay as they are, if they do. */
  async function send(module: ModuleRecord, staged?: object): Promise<string | null> {
    hadMembers ??= isOwnBackup || overwrite ? Promise.resolve(false) : hasOwnMembers(client)
    if (await hadMembers)
      return "The site has members of its own, who could get the rows of the backup's: --overwrite restores them all the same"
    const { reason } = await client
      .call<{ reason: string | null }>('POST', pathOf(module), { ...module, overwrite, staged })
      .catch(
        ifNoRoute(() => ({
          reason: 'The site does not have this module: add it, and import again',
        })),
      )
    return reason
  }

  async function stage(module: ModuleRecord, importId: number): Promise<number> {
    async function* own(): AsyncGenerator<RowRecord> {
      for await (const row of recordsOf<RowRecord>(file, 'rows'))
        if (row.module === module.name) yield row
    }
    let rows = 0
    for await (const records of inBatches(own(), 2_000)) {
      await client.call('POST', `${pathOf(module)}/rows`, {
        import: importId,
        start: rows,
        records,
      })
      rows += records.length
      progress(`Restoring the module "${module.name}": ${rows} rows`)
    }
    return rows
  }

  return {
    async forecast(module) {
      const reason = await send(module)
      return `${subject(module)} would ${reason ? `not be restored. ${reason}` : 'be restored'}.`
    },
    async restore(module, importId) {
      let reason = await send(module)
      const rows = reason ? 0 : await stage(module, importId)
      reason ??= await send(module, { importId, rows })
      if (!reason)
        return { note: `${subject(module)} are restored. Rows: ${rows}.`, isMissed: false }
      return {
        note: `${subject(module)} are not restored. ${reason}.`,
        isMissed: !isOwnBackup || !reason.startsWith('The site keeps'),
      }
    },
  }
}
