import { expect, it } from 'vitest'
import { block, PASSWORD, useEditor } from '../support/editor.ts'
import { startExample } from '../support/example-server.ts'

/** The example, as a site in which no module signs members in. */
const WORKER = `
import { createWorker } from 'flexedge'
import { defineModule } from 'flexedge/module'
import { site } from './site/site.ts'

export default createWorker({
  ...site,
  templates: site.templates.map((template) => ({ ...template, paywall: undefined })),
  // Its content names these grants.
  modules: [defineModule({ name: 'members', grants: () => [] })],
})`

const site = useEditor(() => startExample({ source: WORKER }))

it('invites a member who is no editor, and leads them back to the page that they came from', async () => {
  await site.page('/inside/', [block('text', 0, { html: '<p>swordfish</p>' })], {
    access: ['member'],
  })
  const admin = await site.open('users', 'admin')
  await admin.button('Invite someone').click()
  await admin.field('Email').fill('reader@site.test')
  await admin.field('member').check()
  await admin.button('Invite').click()
  const link = await admin.tab.getByRole('textbox', { name: 'One-time link' }).inputValue()
  const { user } = await site.json('POST', '/session/link', {
    secret: link.split('/').at(-1),
    password: PASSWORD,
  })
  expect(user.roles).toEqual(['member'])

  const { tab, field, button } = await site.tab()
  await tab.goto('/inside/')
  await tab.getByRole('link', { name: 'Sign in' }).click()
  await field('Email').fill('reader@site.test')
  await field('Password').fill(PASSWORD)
  await button('Sign in').click()
  await tab.getByRole('link', { name: 'the site' }).click()
  await tab.getByText('swordfish').waitFor()
})

it('invites a member, who chooses a password and then sees the restricted gallery', async () => {
  const admin = await site.open('users', 'admin')
  await admin.button('Invite someone').click()
  await admin.field('Email').fill('member@site.test')
  await admin.field('editor').uncheck()
  await admin.field('member').check()
  await admin.button('Invite').click()
  const link = await admin.tab.getByRole('textbox', { name: 'One-time link' }).inputValue()

  const { tab, field, button } = await site.tab()
  await tab.goto(link)
  await field('New password').fill(PASSWORD)
  await button('Sign in').click()
  await tab.getByText('You are signed in').waitFor()
  await tab.goto('/gallery/')
  expect(await tab.locator('.fx-gallery').count()).toBe(2)
})
