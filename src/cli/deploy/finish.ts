/** What follows the upload: `SITE_URL`, the first content, and the addresses. */
import { setTimeout as wait } from 'node:timers/promises'
import type { SiteStatus } from '../../core/protocol/operations.ts'
import { Client, Refused } from '../client.ts'
import { Failure } from '../command-line.ts'
import { type Deployment, saveDeployment, savedOrigin } from '../deployments.ts'
import { endProgress, progress } from '../progress.ts'
import { seed } from '../seed.ts'
import { isOutdated } from './address.ts'
import { isCi } from './ci.ts'
import type { Remote } from './run.ts'
import type { Target } from './target.ts'

/** A new address, or a new secret, takes a while to arrive. */
const PATIENCE_MS = 90_000
const CALL_MS = 20_000

export interface Uploaded {
  target: Target
  remote: Remote
  deployment: Deployment
  /** The best first. */
  addresses: readonly [string, ...string[]]
  /** The names of its secrets and variables, as far as they are known. */
  present: readonly string[]
  /** Whether this deploy has set `ADMIN_TOKEN`. */
  isTokenNew: boolean
  /** Whether the site's own files or this call's flags set `SITE_URL`. */
  isSiteUrlGiven: boolean
}

const tokenLocation = ({ file }: Deployment): string =>
  isCi() ? "this job's secret ADMIN_TOKEN" : `ADMIN_TOKEN in ${file}`

/** Until its DNS has changed, a domain's earlier host answers, which must not get the token. */
async function requireFlexedge(origin: string): Promise<void> {
  const response = await fetch(`${origin}/api/status`, {
    redirect: 'manual',
    signal: AbortSignal.timeout(CALL_MS),
  }).catch((error) => {
    throw new Failure(`${origin} cannot be reached (${error.cause?.code ?? error.message})`)
  })
  if (!(await response.text()).includes('Bearer <ADMIN_TOKEN>'))
    throw new Failure(`${origin} answered ${response.status}, and not as this site does`)
}

async function firstAnswer(token: string, site: Uploaded): Promise<SiteStatus> {
  const client = new Client(site.addresses[0], token, CALL_MS)
  for (const deadline = Date.now() + PATIENCE_MS; ; await wait(2_000)) {
    progress(`Waiting for ${client.origin}`)
    try {
      return await requireFlexedge(client.origin)
        .then(() => client.call<SiteStatus>('GET', '/status'))
        .finally(endProgress)
    } catch (error) {
      const { message } = error as Error
      if (error instanceof Refused && error.status === 401 && !site.isTokenNew)
        throw new Failure(
          `The site is deployed, but ${message}, so SITE_URL and the content are unchecked.`,
          [
            `If the token was changed, set ${tokenLocation(site.deployment)} to the new one.`,
            `If it is lost, replace it first: npx wrangler secret put ADMIN_TOKEN --name ${site.target.worker}`,
          ],
        )
      if (Date.now() > deadline)
        throw new Failure(`The site is deployed, but does not answer yet: ${message}`, [
          'A new domain needs a proxied DNS record and a certificate. Once it answers, deploy again to finish.',
        ])
    }
  }
}

/** False where it is a variable, which no secret can replace. */
async function setSiteUrl({ remote, addresses: [best] }: Uploaded): Promise<boolean> {
  const { ok, errors } = await remote(['secret', 'put', 'SITE_URL'], best)
  if (ok) return true
  if (!errors.includes('[code: 10053]'))
    throw new Failure(`The site is deployed, but SITE_URL could not be set to ${best}:\n${errors}`)
  console.error(`SITE_URL is a variable in the Cloudflare dashboard. Change it there to ${best}.`)
  return false
}

const howToChange = ({ isSiteUrlGiven, target }: Uploaded): string =>
  isSiteUrlGiven
    ? 'If it is wrong, change it where you set it.'
    : `If it is wrong, run: npx wrangler secret put SITE_URL --name ${target.worker}`

/** Gives the origin that it names from now on. */
async function reconcileSiteUrl(
  site: Uploaded,
  { siteUrl, missing }: SiteStatus,
): Promise<string | undefined> {
  const { target, addresses, deployment, isSiteUrlGiven } = site
  const [best] = addresses
  const origin = missing.settings.includes('SITE_URL')
    ? undefined
    : URL.parse(siteUrl ?? '')?.origin
  const isUseless = !origin || isOutdated(origin, target, addresses, savedOrigin(deployment))
  if (isUseless && !isSiteUrlGiven) {
    if (!(await setSiteUrl(site))) return undefined
    if (siteUrl) console.error(`SITE_URL was ${siteUrl}, and is now ${best}.`)
    return best
  }
  if (isUseless || !addresses.includes(origin))
    console.error(
      `SITE_URL stays ${siteUrl}, though this deploy went to ${best}. ${howToChange(site)}`,
    )
  return origin
}

async function finishWithoutToken(site: Uploaded): Promise<void> {
  const [best] = site.addresses
  console.error(`Without ${tokenLocation(site.deployment)}, an empty site gets no content.`)
  if (site.present.includes('SITE_URL'))
    console.error(`Nor can SITE_URL be compared with ${best}. ${howToChange(site)}`)
  else await setSiteUrl(site)
  console.log(`\n  Site     ${best}/\n`)
}

export async function finish(site: Uploaded): Promise<void> {
  const { deployment, addresses } = site
  const { file, vars } = deployment
  const token = vars.ADMIN_TOKEN || process.env.FLEXEDGE_TOKEN?.trim()
  if (!token) return finishWithoutToken(site)

  const origin = await reconcileSiteUrl(site, await firstAnswer(token, site))
  const address = addresses.find((each) => each === origin) ?? addresses[0]
  // The file may have been given a domain from the dashboard, so that commands find its token.
  const SITE_URL = origin && origin === savedOrigin(deployment) ? origin : address
  if (!isCi()) saveDeployment({ file, vars: { ...vars, SITE_URL } })
  await seed(new Client(address, token))
  console.log(`
  Site     ${address}/
  Editor   ${address}/admin/  (the first admin is made with ${tokenLocation(deployment)})
`)
}
