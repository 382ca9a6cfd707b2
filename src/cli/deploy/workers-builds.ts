/** What follows the upload in Workers Builds, which knows none of the worker's secrets. The editor does the rest. */
import { isSet } from './ci.ts'

export const isWorkersBuilds = (): boolean => isSet('WORKERS_CI')

export interface Built {
  address: string
  /** The names of the worker's secrets and variables, as far as they are known. */
  present: readonly string[]
  /** Deploys again with one more variable. Undefined where that might replace a value, or would not last. */
  addVariable: ((pair: string) => Promise<unknown>) | undefined
}

const DASHBOARD = "in the worker's Settings, under Variables and Secrets"

export async function finishBuild({ address, present, addVariable }: Built): Promise<void> {
  // A variable, unlike a secret, can be read and changed in the dashboard when the site gets a domain.
  if (!present.includes('SITE_URL')) {
    const byHand = (): void =>
      console.error(`The CDN needs the variable SITE_URL, set to ${address} ${DASHBOARD}.`)
    if (addVariable) {
      console.log(`Deploying once more, now that the address is known: SITE_URL is ${address}`)
      await addVariable(`SITE_URL:${address}`).catch(byHand)
    } else byHand()
  }
  if (!present.includes('ADMIN_TOKEN'))
    console.error(
      `The editor is closed until the worker has the secret ADMIN_TOKEN. Add it ${DASHBOARD}; "openssl rand -hex 32" makes one.`,
    )
  console.log(`
  Site     ${address}/
  Editor   ${address}/admin/  (a new site is set up there, with the worker's ADMIN_TOKEN)
`)
}
