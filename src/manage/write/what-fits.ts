import { HttpError } from '../../core/utils/errors.ts'
import type { Plan } from './plan.ts'
import type { Submission } from './planned-page.ts'

/** Checks come in stages, and each pass gets one stage further. */
const PASSES = 4

export interface PartialWrite<Candidate> {
  /** The plan that was written, if any was. */
  plan?: Plan
  /** The reason for each page that was left out. */
  refused: Map<Candidate, string>
}

/** Runs a write of some pages, and again without those that it refuses. */
export async function writeWhatFits<Candidate extends Omit<Submission, 'position'>>(
  candidates: readonly Candidate[],
  write: (fitting: readonly (Candidate & Submission)[]) => Promise<Plan>,
): Promise<PartialWrite<Candidate>> {
  const refused = new Map<Candidate, string>()
  for (let pass = 0; pass < PASSES; pass++) {
    const fitting = candidates.filter((each) => !refused.has(each))
    if (fitting.length === 0) break
    try {
      const plan = await write(fitting.map((each, index) => ({ ...each, position: [index] })))
      return { plan, refused }
    } catch (error) {
      if (!(error instanceof HttpError) || error.issues.length === 0) throw error
      for (const { path, message } of error.issues.toReversed()) {
        const [index, ...rest] = path.split('.')
        refused.set(fitting[Number(index)] as Candidate, `${rest.join('.')}: ${message}`)
      }
    }
  }
  return { refused }
}
