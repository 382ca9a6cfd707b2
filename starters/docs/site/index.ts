import { createWorker } from 'flexedge'
import { forms } from 'flexedge/modules/forms'
import { mail } from 'flexedge/modules/mail'
import { githubSync } from 'flexedge/modules/sync'
import { error } from './templates/error.ts'
import { landing } from './templates/landing.ts'
import { page } from './templates/page.ts'
import { robots } from './templates/robots.ts'
import { search } from './templates/search.ts'
import { sitemap } from './templates/sitemap.ts'

export default createWorker({
  templates: [page, landing, search, error, sitemap, robots],
  modules: [forms(), mail(), githubSync],
})
