import { createWorker } from 'flexedge'
import { forms } from 'flexedge/modules/forms'
import { mail } from 'flexedge/modules/mail'
import { githubSync } from 'flexedge/modules/sync'
import { archive } from './templates/archive.ts'
import { authorPage } from './templates/author.ts'
import { authors } from './templates/authors.ts'
import { rss } from './templates/feed.ts'
import { home } from './templates/home.ts'
import { notice } from './templates/notice.ts'
import { page } from './templates/page.ts'
import { postPage } from './templates/post.ts'
import { posts } from './templates/posts.ts'
import { robots } from './templates/robots.ts'
import { search } from './templates/search.ts'
import { sitemap } from './templates/sitemap.ts'
import { tagPage } from './templates/tag.ts'
import { tags } from './templates/tags.ts'

export default createWorker({
  templates: [
    page,
    home,
    posts,
    postPage,
    tags,
    tagPage,
    authors,
    authorPage,
    archive,
    rss,
    search,
    notice,
    sitemap,
    robots,
  ],
  modules: [forms(), mail(), githubSync],
})
