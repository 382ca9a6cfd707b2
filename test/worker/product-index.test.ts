import { defineTemplate, field } from 'flexedge'
import { mail } from 'flexedge/modules/mail'
import { members } from 'flexedge/modules/members'
import { expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { rowsOf } from '../support/modules.ts'
import { COURSE, IDS, paidSite, paidTemplate } from '../support/paid-site.ts'
import { startSite } from '../support/site.ts'

const BUYER = 'buyer@site.test'
const UNSAVED = "SELECT page_id FROM member_product_ids WHERE product = ''"

/** The same database under other code, once that has indexed it. */
async function redeploy(site, browser, changes) {
  const definition = paidTemplate()
  const next = startSite(
    {
      templates: [
        defineTemplate({
          ...definition,
          ...changes,
          fields: { ...definition.fields, ...changes.fields },
        }),
      ],
      languages: { en: '/', de: '/de/' },
      modules: [mail(), members()],
    },
    site.env,
  )
  await next.cron().then(settle)
  const headers = { Cookie: [...browser.cookies].map((cookie) => cookie.join('=')).join('; ') }
  const opens = async () => (await next.fetch('/course/inside/', { headers })).status
  return { ...next, opens }
}

it.each([
  ['gives', 'prod_old', 'prod_old prod_Sold', 200],
  ['respells', 'prod_sold', 'prod_Sold', 200],
  ['takes away', 'prod_Sold', 'prod_new', 403],
])("goes by the product id that a template's upgrade %s", async (_, stored, upgraded, status) => {
  const site = await paidSite()
  await site.patch('/course/', { fields: { productIds: stored } })
  expect(await rowsOf(UNSAVED)).toEqual([])
  await site.sell(BUYER, [{ ...COURSE, product: 'prod_Sold' }])
  const next = await redeploy(site, await site.signIn(BUYER), {
    version: 2,
    upgrade: (fields) =>
      fields.productIds === stored ? { ...fields, productIds: upgraded } : fields,
  })
  expect(await next.opens()).toBe(status)
  await rowsOf(`UPDATE pages SET status = 'hidden' WHERE id = ${IDS.course}`)
  expect(await next.opens()).toBe(status)
  await next.patch('/course/', { title: 'Saved' })
  expect([await next.opens(), await rowsOf(UNSAVED)]).toEqual([status, []])
})

it("goes by a field's default, until the page is gone", async () => {
  const site = await paidSite()
  await site.sell(BUYER, [COURSE])
  const browser = await site.signIn(BUYER)
  await rowsOf(`UPDATE pages SET fields = '{}' WHERE id = ${IDS.course}`)
  await rowsOf(`DELETE FROM terms WHERE page_id = ${IDS.course}`)
  const next = await redeploy(site, browser, {
    version: 2,
    fields: { productIds: field.text({ default: COURSE.product }) },
  })
  expect(await next.opens()).toBe(200)
  await next.remove('/course/?recursive=true')
  expect(await rowsOf(`${UNSAVED} AND page_id = ${IDS.course}`)).toEqual([])
})

it('lists in the account what is published and what is unlocked, as both change', async () => {
  const site = await paidSite()
  await site.sell(BUYER, [COURSE])
  const browser = await site.signIn(BUYER)
  const links = async () =>
    Array.from(
      (await browser.get('/account/')).text.matchAll(/<li><a href="(.*?)"/g),
      ([, path]) => path,
    )
  await site.patch('/book/', { status: 'hidden' })
  expect(await links()).toEqual(['/course/inside/', '/club/', '/pro/'])
  await rowsOf(`UPDATE pages SET status = 'published' WHERE id = ${IDS.book}`)
  await site.patch('/course/', { status: 'hidden' })
  await site.patch('/course/inside/', { access: ['friend'] })
  await site.import([
    {
      id: 201,
      path: '/de/kurs/',
      translationOf: IDS.course,
      status: 'hidden',
      fields: { productIds: COURSE.product },
    },
  ])
  await site.patch('/club/inside/', { access: ['members:201'] })
  expect(await links()).toEqual(['/club/inside/', '/book/', '/club/', '/pro/'])
})

it('indexes the pages that a site had before it got the module', async () => {
  const template = (more) => defineTemplate({ ...paidTemplate(), ...more })
  await startSite({ templates: [template()] }).import([
    { path: '/' },
    { id: 7, path: '/a/', fields: { productIds: 'prod_A' } },
  ])
  const upgrade = (fields) => (fields.productIds ? { ...fields, productIds: 'prod_B' } : fields)
  const templates = [template({ version: 2, upgrade })]
  await startSite({ templates }).cron().then(settle)
  await rowsOf(`UPDATE pages SET access = '["members:7"]' WHERE id = 7`)
  await startSite({ templates, modules: [mail(), members()] }).report()
  expect(
    await Promise.all(
      ['product_ids', 'locks'].map((name) => rowsOf(`SELECT * FROM member_${name}`)),
    ),
  ).toEqual([
    [
      { product: '', page_id: 7, offered_id: null },
      { product: 'prod_a', page_id: 7, offered_id: 7 },
    ],
    [{ name: 'members:7', page_id: 7 }],
  ])
})
