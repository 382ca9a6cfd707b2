import { UsageError } from '../command-line.ts'
import type { Target } from './target.ts'

/** D1's locations, each with a cloud region in it for the worker's placement hint. */
const REGIONS: Readonly<Record<string, string>> = {
  wnam: 'aws:us-west-2',
  enam: 'aws:us-east-1',
  weur: 'aws:eu-central-1',
  eeur: 'gcp:europe-central2',
  apac: 'aws:ap-southeast-1',
  oc: 'aws:ap-southeast-2',
}
const LOCATIONS = Object.keys(REGIONS).join(', ')

export const NEAR_HERE = `The database is made near this machine. --location makes it elsewhere: ${LOCATIONS}.`

export function checkLocation(location: string | undefined): void {
  if (location !== undefined && !Object.hasOwn(REGIONS, location))
    throw new UsageError(`--location is "${location}": expected one of ${LOCATIONS}`)
}

export function offerPlacement({ config }: Target, location: string): void {
  if (config.placement) return
  console.error(
    `To run the worker near its database, add to wrangler.toml:\n  [placement]\n  region = "${REGIONS[location]}"`,
  )
}
