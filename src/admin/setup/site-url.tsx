import type { JSX } from 'preact'
import type { SiteStatus } from '../../core/protocol/operations.ts'
import { Copyable } from '../ui/form.tsx'

export const Dashboard = (): JSX.Element => (
  <>
    In the Cloudflare dashboard, open this worker's <b>Settings</b>, then{' '}
    <b>Variables and Secrets</b>
  </>
)

/** Also where the site has got a domain, and the variable still has its first address. */
export function lacksSiteUrl({ missing, siteUrl }: SiteStatus): boolean {
  const { hostname } = location
  if (['localhost', '127.0.0.1', '[::1]'].includes(hostname)) return false
  const isFirstAddress = (host = ''): boolean => host.endsWith('.workers.dev')
  return (
    missing.settings.includes('SITE_URL') ||
    (isFirstAddress(URL.parse(siteUrl ?? '')?.hostname) && !isFirstAddress(hostname))
  )
}

/** A worker cannot set its own variables. */
export const SiteUrl = ({ status: { siteUrl } }: { status: SiteStatus }): JSX.Element => (
  <>
    <p>
      {siteUrl
        ? `Links in feeds, sitemaps and mail still lead to ${siteUrl}.`
        : 'The site works, but uses the CDN only once it knows its own address.'}{' '}
      <Dashboard />, and {siteUrl ? 'change' : 'add'} this variable.
    </p>
    {Object.entries({ Name: 'SITE_URL', Value: location.origin }).map(([label, text]) => (
      <div key={label} class="field">
        <b aria-hidden="true">{label}</b>
        <Copyable label={label} text={text} />
      </div>
    ))}
  </>
)
