import { catalogue } from './catalogue.ts'
import { category } from './category.ts'
import { page } from './page.ts'
import { product } from './product.ts'
import { robots } from './robots.ts'
import { search } from './search.ts'
import { sitemap } from './sitemap.ts'

export const templates = [page, catalogue, category, product, search, sitemap, robots]
