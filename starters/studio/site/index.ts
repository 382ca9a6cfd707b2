import { createWorker } from 'flexedge'
import { forms } from 'flexedge/modules/forms'
import { mail } from 'flexedge/modules/mail'
import { githubSync } from 'flexedge/modules/sync'
import { page } from './templates/page.ts'
import { projectPage } from './templates/project.ts'
import { robots } from './templates/robots.ts'
import { search } from './templates/search.ts'
import { sitemap } from './templates/sitemap.ts'
import { work } from './templates/work.ts'

export default createWorker({
  templates: [page, work, projectPage, search, sitemap, robots],
  modules: [forms(), mail(), githubSync],
})
