/** What `flexedge check` says of the cost of one crawl. */

import type { CostCheck, TemplateCost } from '../core/protocol/operations.ts'
import { type Client, ifNoRoute } from './client.ts'
import { progress } from './progress.ts'

const FREE_ROWS_A_DAY = 5_000_000
/** Several crawlers come in a day, and visitors need their part. */
const LARGE_SHARE = 0.1
const MAX_SHOWN = 3

export interface CrawlCost {
  urls: number
  rows: number
  /** Of the rows that the free plan allows in a day. */
  share: number
  /** Those that have pages, the dearest first. */
  templates: TemplateCost[]
}

/** Undefined for a site of an earlier release. */
export async function estimateCrawl(client: Client): Promise<CrawlCost | undefined> {
  progress('Measuring what a crawl costs')
  const steps = await Array.fromAsync(client.steps<CostCheck>('/check/cost')).catch(
    ifNoRoute(() => undefined),
  )
  if (!steps) return undefined
  const templates = steps
    .flatMap((step) => step.templates)
    .filter(({ pages }) => pages > 0)
    .sort((a, b) => b.rows - a.rows)
  const sum = (name: 'urls' | 'rows'): number =>
    templates.reduce((total, each) => total + each[name], 0)
  return { urls: sum('urls'), rows: sum('rows'), share: sum('rows') / FREE_ROWS_A_DAY, templates }
}

const rounded = (value: number): string => Number(value.toPrecision(2)).toLocaleString('en')
const percent = (share: number): string => (share < 0.01 ? 'under 1%' : `${rounded(share * 100)}%`)
const urlCount = (urls: number): string =>
  `${urls.toLocaleString('en')} URL${urls === 1 ? '' : 's'}`

export function crawlLines({ urls, rows, share, templates }: CrawlCost): string[] {
  if (templates.length === 0) return []
  const failed = templates.filter(({ samples }) => samples === 0)
  const leftOut = [
    'URL segments, searches and other queries, images and files',
    ...failed.map(({ template }) => `"${template}", whose pages fail`),
  ]
  return [
    `One crawl of ${urlCount(urls)} reads about ${rounded(rows)} rows of D1, which is ${percent(share)} of the free plan's 5 million a day.`,
    ...templates
      .filter(({ samples }) => samples > 0)
      .slice(0, MAX_SHOWN)
      .map((each) => `  ${each.template}: ${rounded(each.rows)} rows for ${urlCount(each.urls)}`),
    `  Not counted: ${leftOut.join('; ')}.`,
  ]
}

export const crawlWarnings = ({ share, templates }: CrawlCost): string[] =>
  share < LARGE_SHARE
    ? []
    : [
        `One crawl uses ${percent(share)} of the D1 rows that the free plan allows in a day, and past them the database fails until midnight UTC. The template "${templates[0]?.template}" costs most. Under npm start, each request that reads over 1,000 rows is logged with what would help.`,
      ]
