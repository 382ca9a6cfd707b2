/** Restores the tables of the modules in a backup. Each function gives a note on what happens. */
import type { ModuleRecord, RowRecord } from '../../protocol/backup.ts'
import { recordsOf } from '../backup/read.ts'
import { type Client, ifNoRoute } from '../client.ts'
import { progress } from '../progress.ts'
import { inBatches } from './source.ts'

export type BackedUpModule = ModuleRecord & { overwrite: boolean }

const pathOf = ({ name }: ModuleRecord): string => `/backup/modules/${encodeURIComponent(name)}`

/** The reason why the tables stay as they are, if they do. */
async function send(
  client: Client,
  module: BackedUpModule,
  staged?: object,
): Promise<string | undefined> {
  const { obstacle } = await client
    .call<{ obstacle: string | null }>('POST', pathOf(module), { ...module, staged })
    .catch(
      ifNoRoute(() => ({
        obstacle: 'The site does not have this module: add it, and import again',
      })),
    )
  return obstacle
    ? `The tables of the module "${module.name}" are not restored. ${obstacle}.`
    : undefined
}

export const forecastFor = async (client: Client, module: BackedUpModule): Promise<string> =>
  (await send(client, module)) ?? `The tables of the module "${module.name}" are restored.`

export async function restoreModule(
  file: string,
  client: Client,
  importId: number,
  module: BackedUpModule,
): Promise<string> {
  const obstacle = await send(client, module)
  if (obstacle) return obstacle
  async function* own(): AsyncGenerator<RowRecord> {
    for await (const row of recordsOf<RowRecord>(file, 'rows'))
      if (row.module === module.name) yield row
  }
  let rows = 0
  for await (const records of inBatches(own(), 2_000)) {
    await client.call('POST', `${pathOf(module)}/rows`, { import: importId, start: rows, records })
    rows += records.length
    progress(`Restoring the module "${module.name}": ${rows} rows`)
  }
  return (
    (await send(client, module, { importId, rows })) ??
    `The tables of the module "${module.name}" are restored. Rows: ${rows}.`
  )
}
