import { page } from './page.ts'
import { robots } from './robots.ts'
import { sitemap } from './sitemap.ts'

export const templates = [page, sitemap, robots]
