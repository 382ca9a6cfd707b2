import { expect, it } from 'vitest'
import { axeFindings } from '../support/browser.ts'
import { block, useEditor } from '../support/editor.ts'

const site = useEditor()

/** The controls that reach past the window's sides, other than in a table that scrolls sideways. */
const clipped = (tab) =>
  tab.evaluate(() =>
    [...document.querySelectorAll('button, a, input, select, textarea, h1, .table, .cells')]
      .filter((each) => each.checkVisibility() && !each.parentElement.closest('.table, .cells'))
      .filter(
        (each) =>
          each.getBoundingClientRect().right > innerWidth || each.getBoundingClientRect().left < 0,
      )
      .map((each) => `clipped: ${each.outerHTML.slice(0, 80)}`),
  )

// With SCREENSHOTS=folder, it leaves a picture of each.
it.each([
  ['light', 1440],
  ['dark', 1440],
  ['light', 390],
  ['dark', 390],
])(
  'passes axe and clips nothing on any screen, in %s colours at %d pixels',
  async (colorScheme, width) => {
    const {
      media: [image],
    } = await site.json('GET', '/media?kind=image')
    const id = await site.page(
      `/${colorScheme}-${width}/`,
      [
        block('text', 0, {
          html: `<p>Some <em>words</em></p><p><img src="${image.url}" width="80" alt="A"></p>`,
        }),
        block('grid', 0, { columns: '2:1' }),
        block('card', 1, { title: 'Oak' }),
        block('accordion', 1, { title: 'Care' }),
        block('table', 0, { rows: 'a | b | c | d | e\n1 | 2 | 3 | 4 | 5' }),
        block('restricted-gallery'),
        block('map'),
      ],
      {
        template: 'product',
        title: 'A page with a title that is too long for a phone',
        access: ['member'],
      },
    )
    await site.json('PUT', `/drafts/${id}/presence?tab=other`)
    const { tab, head, button, command, dialog, field, choose, preview } = await site.open(
      id,
      'admin',
      { colorScheme, viewport: { width, height: 844 } },
    )
    const findings = []
    async function look(name, shown = tab.getByRole('heading', { level: 1 })) {
      await shown.first().waitFor()
      await tab.locator('.loading').first().waitFor({ state: 'detached' })
      if (process.env.SCREENSHOTS)
        await tab.screenshot({
          path: `${process.env.SCREENSHOTS}/${colorScheme}-${width}-${name}.png`,
        })
      findings.push(
        ...[...(await axeFindings(tab)), ...(await clipped(tab))].map((each) => `${name}: ${each}`),
      )
    }
    async function lookAtDialog(name, part) {
      await look(name, dialog.locator(part))
      await tab.keyboard.press('Escape')
    }

    for (const type of ['Grid', 'Card', 'Table', 'Restricted', 'Map', 'Text']) {
      await head(new RegExp(`^${type}`)).click()
      await look(type, tab.locator(type === 'Text' ? '.image-tools' : '.block-form'))
    }
    await tab.keyboard.press('Control+k')
    await lookAtDialog('link', '[role=option]:has(small)')
    await button('Add a block').click()
    await lookAtDialog('palette', '[role=option]')
    await head('Text').press('Alt+t')
    await choose('Quote')
    await lookAtDialog('losses', 'dl')
    await field('Price in euros').fill('x')
    await button('Publish').click()
    await look('faults', tab.locator('.issues'))
    await command('History')
    await lookAtDialog('history', 'dl')

    if (width === 390) await button('Show the preview').click()
    await preview.getByText('words').dblclick()
    await look('preview', tab.locator('.preview .floating'))
    for (const key of ['End', 'Enter', '/']) await tab.keyboard.press(key)
    await look('slash', tab.getByRole('listbox', { name: 'Insert' }))

    await tab.goto(`/admin/#/children/${(await site.json('GET', '/pages/catalogue/')).id}`)
    await field('Select all rows shown').check()
    await look('children')
    await button('Set a field…').click()
    await lookAtDialog('set', 'select')
    await button('Publish…').click()
    await button('Publish', dialog).click()
    await look('outcome', tab.getByText('needed no change'))

    const screens = {
      '': 'Drafts',
      files: 'Files',
      redirects: 'Redirects',
      translations: 'Translations',
      trash: 'Trash',
      status: 'Status',
      users: 'Users',
      'screens/forms/submissions': 'Submissions',
      'screens/sync/github': 'GitHub sync',
      media: 'Images',
    }
    for (const [place, name] of Object.entries(screens)) {
      await tab.goto(`/admin/#/${place}`)
      await look(name.split(' ')[0], tab.getByRole('heading', { name, level: 1 }))
    }
    await button(image.name).click()
    await lookAtDialog('image', '.uses')
    await tab.context().clearCookies()
    await tab.reload()
    await look('sign-in', button('Sign in'))
    expect(findings).toEqual([])
  },
  300_000,
)
