import { expect, it } from 'vitest'
import { eventually, useEditor } from '../support/editor.ts'

const site = useEditor()

/** Reaches a control by Tab alone, as `focus()` would also reach one that Tab skips. */
async function tabTo(control) {
  await control.waitFor()
  for (let presses = 0; presses < 200; presses++) {
    if (await control.evaluate((element) => element === document.activeElement)) return
    await control.page().keyboard.press('Tab')
  }
  throw new Error(`Tab never reaches ${control}`)
}

async function press(control, key = 'Enter') {
  await tabTo(control)
  await control.page().keyboard.press(key)
}

async function type(control, text) {
  await press(control, 'ControlOrMeta+a')
  await control.page().keyboard.type(text)
}

it('sorts, filters, changes and undoes in the table of pages by keyboard alone', async () => {
  const id = await site.page('/shop/')
  const pages = [1, 2, 3].map((price) => ({
    path: `/shop/p${price}/`,
    template: 'product',
    title: `Item ${price}`,
    fields: { price },
  }))
  await site.json('POST', '/import', { pages })
  const prices = () =>
    Promise.all(
      pages.map(async ({ path }) => (await site.json('GET', `/pages${path}`)).fields.price),
    )
  const { tab, button, dialog, field } = await site.open(`children/${id}`)

  for (const _ of ['up', 'down']) await press(button('Price in euros'))
  await type(field('Price in euros from'), '2')
  await eventually(() => tab.locator('tbody a').allTextContents()).toEqual(['Item 3', 'Item 2'])
  await press(field('Select Item 2'), 'Space')
  await press(field('Select Item 3'), 'Space')
  await press(button('Set a field…'))
  await type(dialog.getByLabel('Price in euros'), '9')
  await press(button('Change 2 pages'))
  await tab.getByText('Changed 2 pages.').waitFor()
  expect(await prices()).toEqual([1, 9, 9])
  await press(button('Undo'))
  await eventually(prices).toEqual([1, 2, 3])
})

it('sets a focal point, replaces an image and deletes it by keyboard alone', async () => {
  const { tab, button, dialog, field } = await site.open('media')
  await press(button('spindle-chair.jpg'))
  await press(button('Focal point…'))
  await press(field('From the left'), 'End')
  await press(button('Apply'))
  await eventually(() => site.text('/gallery/')).toContain('object-position:100% 50%')

  await tab.getByText(/^Changed \d/).waitFor()
  await press(button('Replace everywhere…'))
  await press(dialog.getByRole('button', { name: 'dome-pendant.jpg' }))
  await press(button('Replace'))
  await tab.getByText('No page uses it').waitFor()
  await tab.keyboard.press('Escape')

  await press(field('Select spindle-chair.jpg'), 'Space')
  await press(button(/^Delete 1 image/))
  await press(button('Delete', dialog))
  await eventually(async () => (await site.json('GET', '/media?q=spindle')).media).toEqual([])
})
