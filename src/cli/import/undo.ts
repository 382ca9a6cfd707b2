import type { Impact } from '../../core/protocol/impact.ts'
import type { Import, Undo } from '../../core/protocol/operations.ts'
import { connect } from '../client.ts'
import { type CommandLine, type CommandResult, UsageError } from '../command-line.ts'
import { progress } from '../progress.ts'
import { impactLines } from './report.ts'

export async function undo(commandLine: CommandLine): Promise<CommandResult> {
  const [id] = commandLine.args
  if (id !== undefined && !/^\d+$/.test(id))
    throw new UsageError('Expected the number of an import. "flexedge undo" lists them.')
  const client = connect(commandLine)
  if (id === undefined) {
    const data = await client.call<{ imports: Import[] }>('GET', '/imports')
    const lines = data.imports.map(
      (each) => `${each.id}  ${each.started}  ${each.state}  ${each.pages} pages  ${each.label}`,
    )
    return { data, text: lines.length > 0 ? lines : ['There are no imports to undo.'] }
  }

  const data: Omit<Undo, 'remaining' | 'notes'> = { restored: 0, deleted: 0, kept: [] }
  const notes: Undo['notes'] = []
  const impact: Impact[] = []
  for (let remaining = 1; remaining > 0; ) {
    const step = await client.call<Undo>('POST', `/imports/${id}/undo`)
    data.restored += step.restored
    data.deleted += step.deleted
    if (step.redirects) data.redirects = step.redirects
    data.kept.push(...step.kept)
    notes.push(...(step.notes ?? []))
    impact.push(...(step.impact ?? []))
    remaining = step.remaining
    progress(`Undoing: ${remaining} pages to go`)
  }
  return {
    data: { ...data, ...(notes.length > 0 && { notes }), ...(impact.length > 0 && { impact }) },
    text: [
      ...data.kept.map(({ path, reason }) => `${path} stays: ${reason}`),
      ...notes.map(({ path, note }) => `${path}: ${note}`),
      ...impactLines(impact),
      data.redirects ? `Redirects removed: ${data.redirects}.` : null,
      data.deleted + data.restored + data.kept.length + notes.length > 0 || data.redirects
        ? `Pages: ${data.deleted} deleted, ${data.restored} restored, ${data.kept.length} kept.`
        : `Nothing of import ${id} is left to undo.`,
    ],
  }
}
