import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { block, eventually, useEditor } from '../support/editor.ts'

const site = useEditor()
const JPEG = readFileSync('site/media/dome-pendant.jpg').toString('base64')
let pages = 0

async function editing(type = 'text', name = 'html') {
  const id = await site.page(`/text-${++pages}/`, [block(type)])
  const opened = await site.open(id)
  await opened.tab.locator('.head').click()
  const box = opened.tab.locator('.tiptap')
  await box.click()
  const paste = (data) =>
    box.evaluate((element, { file, ...texts }) => {
      const clipboardData = new DataTransfer()
      for (const [type, text] of Object.entries(texts)) clipboardData.setData(`text/${type}`, text)
      if (file)
        clipboardData.items.add(
          new File([Uint8Array.fromBase64(file)], 'shot.jpg', { type: 'image/jpeg' }),
        )
      element.dispatchEvent(
        new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }),
      )
    }, data)
  const saved = () =>
    eventually(
      async () =>
        (await site.json('GET', `/drafts/${id}`)).draft?.content.fields.content[0].fields[name],
    )
  return { ...opened, paste, saved }
}

it.each([{ file: JPEG }, { html: `<p><img src="data:image/jpeg;base64,${JPEG}"></p>` }])(
  'uploads a pasted image (%#)',
  async (data) => {
    const { paste, saved, errors } = await editing()
    await paste(data)
    await saved().toMatch(/^<p><img src="\/media\/\w+-1500x1000\.jpg"[^>]*><\/p>$/)
    expect(errors).toEqual([])
  },
)

it("keeps a word processor's emphasis, and nothing else of its styles", async () => {
  const { paste, saved, errors } = await editing()
  await paste({
    html: '<b style="font-weight:normal"><h1>T</h1><p class="MsoNormal"><span style="font-weight:400">a </span><span style="font-style:italic">b</span></p></b>',
  })
  await saved().toBe('<h2>T</h2><p>a <em>b</em></p>')
  expect(errors).toEqual([])
})

it.each([{ plain: 'a\nb' }, { html: '<p>a</p><ul><li>b</li></ul>' }])(
  'keeps the words of pasted lines apart in one line (%#)',
  async (data) => {
    const { paste, saved } = await editing('image', 'caption')
    await paste(data)
    await saved().toMatch(/^a +b *$/)
  },
)

it('goes on where an undo or a redo leaves off', async () => {
  const { tab, saved, state } = await editing()
  await tab.keyboard.type('Hello ')
  await state('Draft saved')
  // A pause ends a step of the history.
  await tab.waitForTimeout(1_100)
  await tab.keyboard.insertText('wrold')
  await tab.keyboard.press('Control+z')
  await saved().toBe('<p>Hello </p>')
  await tab.keyboard.insertText('world')
  for (const keys of ['Control+z', 'Control+Shift+z']) await tab.keyboard.press(keys)
  await tab.locator('.tiptap', { hasText: 'Hello world' }).waitFor()
  await tab.keyboard.type('!')
  await saved().toBe('<p>Hello world!</p>')
})

it('completes an address, and types on after its link', async () => {
  const { tab, button, saved } = await editing()
  await button('Link').click()
  await tab.keyboard.type('www.example.org\n')
  await tab.locator('.tiptap:focus a').waitFor()
  await tab.keyboard.type('.')
  await saved().toBe('<p><a href="https://www.example.org">https://www.example.org</a>.</p>')
})

it('takes an attribute that looks like markup for text when it is pasted', async () => {
  const { paste, saved, errors } = await editing()
  await paste({ html: '<p title="a style=b <h1> <style>">kept</p><p title="</style>">too</p>' })
  await saved().toMatch(/^<p>kept<\/p><p title="[^"]*style[^"]*">too<\/p>$/)
  expect(errors).toEqual([])
})

it('keeps a link that has only its page, when the text is edited', async () => {
  const { id: about } = await site.json('GET', '/pages/about/')
  const id = await site.page('/bare-link/', [
    block('text', 0, { html: '<p><a data-page="/about/">one</a> two</p>' }),
  ])
  const { tab } = await site.open(id)
  await tab.locator('.head').click()
  await tab.locator('.tiptap').click()
  await tab.keyboard.press('End')
  await tab.keyboard.type('!')
  await eventually(
    async () =>
      (await site.json('GET', `/drafts/${id}`)).draft?.content.fields.content[0].fields.html,
  ).toBe(`<p><a data-page="${about}">one</a> two!</p>`)
})
