import type { Printable } from 'flexedge'
import { type Html, html } from 'flexedge'
import type { Format } from './renderer.ts'

const NAMESPACE = 'http://www.sitemaps.org/schemas/sitemap/0.9'

const opening = (root: string, namespaces?: Printable): Html =>
  html`<?xml version="1.0" encoding="UTF-8"?>\n<${root} xmlns="${NAMESPACE}"${namespaces}>\n`

export const urlSet = (origin: string, hasLanguages: boolean): Format => ({
  open: opening('urlset', hasLanguages && html` xmlns:xhtml="http://www.w3.org/1999/xhtml"`),
  print: (pages) =>
    pages.map(({ url, modified, alternates }) => {
      const lastmod = `${modified.toISOString().slice(0, 19)}Z`
      const links = alternates.map(
        (link) =>
          html`<xhtml:link rel="alternate" hreflang="${link.hreflang}" href="${origin}${link.url}"/>`,
      )
      return html`<url><loc>${origin}${url}</loc><lastmod>${lastmod}</lastmod>${links}</url>\n`
    }),
  close: () => html`</urlset>\n`,
})

export function sitemapIndex(urls: readonly string[]): Html {
  const entries = urls.map((url) => html`<sitemap><loc>${url}</loc></sitemap>\n`)
  return html`${opening('sitemapindex')}${entries}</sitemapindex>\n`
}
