import { type Html, html } from 'flexedge'
import type { Format } from './renderer.ts'

const NAMESPACE = 'http://www.sitemaps.org/schemas/sitemap/0.9'

const opening = (root: string): Html =>
  html`<?xml version="1.0" encoding="UTF-8"?>\n<${root} xmlns="${NAMESPACE}">\n`

export const urlSet = (origin: string): Format => ({
  open: opening('urlset'),
  print: (pages) =>
    pages.map(({ url, modified }) => {
      const lastmod = `${modified.toISOString().slice(0, 19)}Z`
      return html`<url><loc>${origin}${url}</loc><lastmod>${lastmod}</lastmod></url>\n`
    }),
  close: () => html`</urlset>\n`,
})

export function sitemapIndex(urls: readonly string[]): Html {
  const entries = urls.map((url) => html`<sitemap><loc>${url}</loc></sitemap>\n`)
  return html`${opening('sitemapindex')}${entries}</sitemapindex>\n`
}
