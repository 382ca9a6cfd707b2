import { createWorker } from 'flexedge'
import { formBlocks, forms } from 'flexedge/modules/forms'
import { mail } from 'flexedge/modules/mail'
import { mailchimp } from 'flexedge/modules/mailchimp'
import { accountBlock, buyButton, members } from 'flexedge/modules/members'
import { stripe } from 'flexedge/modules/stripe'
import { githubSync } from 'flexedge/modules/sync'
import { pageWith } from './content-site.ts'

export default createWorker({
  templates: [pageWith([...formBlocks, buyButton, accountBlock()])],
  modules: [githubSync, forms(), mail(), members(), stripe(), mailchimp()],
})
