const SAFE_SCHEMES = ['http', 'https', 'mailto', 'tel', 'sms']

/** Whether a URL is relative, or has a scheme that cannot run script. */
export function isSafeLink(url: string): boolean {
  // Browsers skip blanks and control characters when they look for the scheme.
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(url.replace(/[\s\p{Cc}]/gu, ''))?.[1]
  return scheme === undefined || SAFE_SCHEMES.includes(scheme.toLowerCase())
}

export const LINK_EXPECTATION = `Expected a relative URL, or one of the schemes ${SAFE_SCHEMES.join(', ')}`

/** The id or path in a link's `data-page` attribute. */
export function linkTarget(attribute = ''): number | string | undefined {
  if (/^\d{1,15}$/.test(attribute)) return Number(attribute)
  return /^\/[^"<>&]*$/.test(attribute) ? attribute : undefined
}

/** Whether a stored value may have a link that names its page, and so follows it when it moves. */
export const hasPageLinks = (stored: unknown): boolean =>
  typeof stored === 'string' && stored.includes('data-page')

/** What looks like a domain's extension, but more likely ends a file beside the page. */
const FILE_NAME =
  /^(?!www\.)[^/?#]*\.(?:[sx]?html?|php|aspx?|jsp|cfm|cgi|md|txt|xml|rss|atom|json|csv|ics|vcf|pdf|rtf|epub|od[pst]|docx?|xlsx?|pptx?|zip|gz|tar|rar|jpe?g|png|gif|svg|webp|avif|mp[34]|m4a|wav|ogg|flac|mov|webm|js|css)(?![^/?#])/i

/** People leave the scheme out, which would make a link to a page of this site. */
export function withScheme(address: string): string {
  if (/^(?:\/|#|https?:|$)/.test(address) || FILE_NAME.test(address)) return address
  if (/^[^\s/:@?#]+@[^\s/@.]+\.[^\s/@]+$/.test(address)) return `mailto:${address}`
  return /^(?:[\p{L}\p{N}-]+\.)+\p{L}{2,}(?::\d+)?(?![^/?#])/u.test(address)
    ? `https://${address}`
    : address
}
