import type { Redirect } from '../../core/protocol/redirects.ts'
import type { Client } from '../client.ts'

/** All of the editors' redirects, the oldest first. */
export async function* redirectsOf(client: Client): AsyncGenerator<Redirect> {
  const steps = await Array.fromAsync(
    client.steps<{ records: Redirect[]; next: string | null }>('/redirects'),
  )
  yield* steps.flatMap(({ records }) => records).reverse()
}
