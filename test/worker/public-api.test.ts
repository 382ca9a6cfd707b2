import * as flexedge from 'flexedge'
import * as blocks from 'flexedge/blocks'
import * as core from 'flexedge/core'
import * as importing from 'flexedge/import'
import * as markdown from 'flexedge/markdown'
import * as module from 'flexedge/module'
import * as forms from 'flexedge/modules/forms'
import * as mail from 'flexedge/modules/mail'
import * as mailchimp from 'flexedge/modules/mailchimp'
import * as members from 'flexedge/modules/members'
import * as stripe from 'flexedge/modules/stripe'
import * as sync from 'flexedge/modules/sync'
import * as testing from 'flexedge/testing'
import * as plugins from 'flexedge/uikit'
import { expect, it } from 'vitest'

const names = (text) => text.trim().split(/\s+/).sort()

// Whatever is released stays, so a change to these lists is a decision.
it('exports these names and no others', () => {
  expect(Object.keys(flexedge).sort()).toEqual(
    names(`createWorker defineBlock defineField defineRegion defineRenderer defineTemplate field getContext html raw
      sanitized selector SelectorError StoreError HttpError tag TextIndex UrlSegments identifier inArray sql
      asset excerpt feed head headFields languageSwitcher tableRows
      action among coreTables defineItem defineModule githubSync route screen teaser`),
  )
  expect(Object.keys(core).sort()).toEqual(
    Object.keys(flexedge)
      .filter((name) => name !== 'githubSync')
      .sort(),
  )
  expect(Object.keys(module).sort()).toEqual(
    names(`action clientNetwork coreTables defineModule defineQueue HttpError identifier inArray pathSchema PauseQueue
      route screen sql StoreError`),
  )
  expect(Object.keys(importing).sort()).toEqual(
    names(
      'checkSize FileTree markdownToHtml parseKeyMap parseTagMap pathSchema readMetadata fileKind toPage ParseError readFacts roleOf Unreadable',
    ),
  )
  expect(
    [forms, mail, members, stripe, mailchimp, testing].map((each) => Object.keys(each).sort()),
  ).toEqual([
    names('formBlocks formItems forms'),
    names('isMailAddress mail sendMail'),
    names('accountBlock accountItem buyButton ledger members paywall productFields'),
    ['stripe'],
    ['mailchimp'],
    ['renderBlocks'],
  ])
  expect({ ...markdown }).toEqual({ markdownToHtml: importing.markdownToHtml })
  expect({ ...sync }).toEqual({ githubSync: flexedge.githubSync })
  expect(Object.keys(flexedge.field).sort()).toEqual(
    names(`blocks richText richTextLine checkbox color date datetime email file files flex image images json markup markupLine number options page pages percent roles
      selector site text textarea url`),
  )
  expect(Object.keys(plugins).sort()).toEqual(
    names(`contentRenderer depthRenderer menuRenderer sitemapRenderer ulRenderer menuLink sitemapEntry picture
      accordion breadcrumb button card code div gallery grid heading image list map markdown pageList quote
      restrictedGallery ruler scrollspy section slideshow table text audio download embed include video asciiNames column
      businessBlocks callToAction faq feature features hero logos person plan pricing team testimonial testimonials`),
  )
  expect(Object.keys(blocks).sort()).toEqual(
    [...Object.keys(plugins), ...names('accountBlock buyButton formBlocks paywall')].sort(),
  )
})
