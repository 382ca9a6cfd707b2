import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { editFile, filesIn } from '../../src/cli/files.ts'
import { axeFindings } from '../support/browser.ts'
import { startBuiltSite } from '../support/built-site.ts'
import { businessPage } from '../support/business-page.ts'
import { block, eventually, useEditor } from '../support/editor.ts'
import { startExample } from '../support/example-server.ts'

const { pages } = JSON.parse(readFileSync('site/content.json', 'utf8'))
const { images } = pages
  .find(({ path }) => path === '/gallery/')
  .fields.content.find(({ type }) => type === 'gallery').fields

/** The example, switched by its imports and its stylesheet. */
function withoutUikit(site) {
  for (const file of filesIn(site).filter((name) => name.endsWith('.ts')))
    editFile(join(site, file), (code) =>
      code
        .replaceAll('flexedge/uikit', 'flexedge/blocks')
        .replace(
          /(?<=import \{ (?:formBlocks|accountBlock, buyButton|paywall) \} from )'.*'/g,
          "'flexedge/blocks'",
        )
        .replace('import { paywall, ', "import { paywall } from 'flexedge/blocks'\nimport { ")
        .replace(
          /<link rel="stylesheet".*defer><\/script>/s,
          '<link rel="stylesheet" href="/assets/blocks.css"><style>:root{color-scheme:light dark}</style>',
        ),
    )
}

const site = useEditor(() => startBuiltSite('site', { edit: withoutUikit }))

async function visit(path, content) {
  await site.page(path, content, { status: 'hidden' })
  const { tab, errors, foreign } = await site.tab()
  onTestFinished(() => expect([errors, foreign]).toEqual([[], []]))
  await tab.clock.install()
  await tab.goto(path)
  return tab
}

it("prints all of the example's words, links and media, as UIkit's library does", async () => {
  const uikit = await startExample()
  onTestFinished(uikit.stop)
  const contentOf = async (server, path) => {
    const [body] = /<main.*/s.exec(await (await server.fetch(path)).text()) ?? ['']
    const addresses = Array.from(
      body.matchAll(/ (?:href|src|poster|action)="([^"]*)"/g),
      ([, url]) => url.replace(/^(\/media\/[^/]+).*/, '$1'),
    )
    return { words: body.replace(/<[^>]*>|\s/g, ''), addresses }
  }
  for (const { path } of pages)
    expect(await contentOf(site.server, path), path).toEqual(await contentOf(uikit, path))
  expect((await contentOf(site.server, '/gallery/')).addresses.length).toBeGreaterThan(30)
  expect(site.server.output()).toBe('')
})

it("has none of UIkit's classes in its blocks, forms, account and paywall", async () => {
  // These are in the example's own layout and content.
  const own = /uk-(?:container|text-lead|child-width-\S+)/g
  for (const path of ['/gallery/', '/contact/', '/account/', '/course/', '/course/the-seat/']) {
    const [main] = /<main.*<\/main>/s.exec(await site.text(path))
    expect(main, path).toMatch(/fx-/)
    expect(main.replace(own, '').match(/uk-[\w-]+/g), path).toBeNull()
  }
})

it('keeps its contrast in both themes, whatever the accent', async () => {
  const tab = await visit(
    '/business/',
    businessPage((name) => name, images[0]),
  )
  expect(await axeFindings(tab)).toEqual([])
  const accents = [
    '#ff0',
    '#000',
    '#fff',
    '#f00',
    '#0f0',
    '#0ff',
    '#00f',
    '#767676',
    '#757575',
    '#e91e63',
  ]
  for (const colorScheme of ['light', 'dark']) {
    await tab.emulateMedia({ colorScheme })
    const ratios = await tab.evaluate((accents) => {
      const canvas = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true })
      const luminanceOf = (property) => {
        document.body.style.color = `var(--fx-${property})`
        canvas.fillStyle = getComputedStyle(document.body).color
        canvas.fillRect(0, 0, 1, 1)
        const [red, green, blue] = Array.from(canvas.getImageData(0, 0, 1, 1).data, (byte) =>
          byte <= 10 ? byte / 3294.6 : ((byte / 255 + 0.055) / 1.055) ** 2.4,
        )
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05
      }
      return accents.flatMap((accent) => {
        document.documentElement.style.setProperty('--fx-accent', accent)
        return ['link background', 'link surface', 'on-fill fill'].map((pair) => {
          const [a, b] = pair.split(' ').map(luminanceOf)
          return { accent, pair, ratio: Math.max(a / b, b / a) }
        })
      })
    }, accents)
    expect(ratios.filter(({ ratio }) => !(ratio >= 4.5))).toEqual([])
  }
})

it('breaks a word that is wider than a phone', async () => {
  const word = 'Donaudampfschifffahrtsgesellschaftskapitänswitwenrentenversicherung'
  const content = [
    ...businessPage(() => word, images[0]),
    { type: 'image', fields: { image: images[0], caption: word, align: 'center' } },
    { type: 'embed', fields: { url: 'https://vimeo.com/123', title: word } },
    { type: 'form', fields: { name: 'Long', button: word } },
    { type: 'form-choice', depth: 1, fields: { question: word, choices: word } },
  ]
  const tab = await visit('/long/', content, { viewport: { width: 360, height: 700 } })
  const overflowing = await tab.getByText(word).evaluateAll((elements) =>
    elements.flatMap((element) => {
      const range = new Range()
      range.selectNodeContents(element)
      const { left, right } = range.getBoundingClientRect()
      return left < 0 || right > innerWidth ? element.cloneNode().outerHTML : []
    }),
  )
  expect(overflowing).toEqual([])
})

it('opens a gallery in a dialog, which the keyboard works and leaves', async () => {
  const tab = await visit('/lightbox/', [{ type: 'gallery', fields: { images } }])
  const [second, dialog] = [tab.locator('.fx-gallery a').nth(1), tab.getByRole('dialog')]
  await second.press('Enter')
  expect(await dialog.locator('img').getAttribute('src')).toContain(images[1].id)
  expect(await axeFindings(tab)).toEqual([])
  await tab.keyboard.press('ArrowLeft')
  await dialog.getByRole('button', { name: 'Previous image' }).click()
  expect(await dialog.textContent()).toBe(images.at(-1).alt)
  await tab.keyboard.press('Escape')
  await dialog.waitFor({ state: 'detached' })
  expect(await second.evaluate((link) => link === document.activeElement)).toBe(true)
})

it('plays a slideshow until it is paused, and never for those who want less motion', async () => {
  const tab = await visit('/slides/', [{ type: 'slideshow', fields: { images, autoplay: true } }])
  await tab.addStyleTag({ content: '.fx-slides { scroll-behavior: auto }' })
  const slide = () =>
    tab
      .locator('.fx-slides')
      .evaluate((slides) => Math.round(slides.scrollLeft / slides.clientWidth))
  const afterAWhile = () => tab.clock.runFor(7000).then(slide)
  await tab.clock.pauseAt(Date.now() + 60_000)
  const first = await slide()
  expect(await afterAWhile()).toBe(first + 1)
  await tab.getByRole('button', { name: 'Pause' }).click()
  expect(await afterAWhile()).toBe(first + 1)
  await tab.getByRole('button', { name: 'Pause' }).click()
  await tab.emulateMedia({ reducedMotion: 'reduce' })
  expect(await afterAWhile()).toBe(first + 1)
  for (let step = 0; step <= first + 1; step++)
    await tab.getByRole('button', { name: 'Previous slide' }).click()
  expect(await slide()).toBe(images.length - 1)
})

it('animates what a scrollspy holds as it comes into view', async () => {
  const tab = await visit('/reveal/', [
    { type: 'scrollspy', fields: { animation: 'slide-left-small', delay: 600_000 } },
    { type: 'heading', depth: 1, fields: { text: 'Here' } },
  ])
  const style = () =>
    tab.getByText('Here', { exact: true }).evaluate((heading) => {
      const { opacity, translate } = getComputedStyle(heading)
      return [opacity, translate]
    })
  await expect.poll(style, { timeout: 30_000 }).toEqual(['0', '-10px'])
})

it('adds a section with its first entries, and takes its title in the preview', async () => {
  const id = await site.page('/new/', [], { status: 'hidden' })
  const { tab, button, choose, preview } = await site.open(id)
  await button('Add a block').first().click()
  await choose('Hero')
  await preview.locator('.fx-hero h1').click()
  await preview.locator('[contenteditable]:focus').waitFor()
  await tab.keyboard.type('Welcome')
  await eventually(() => site.draft(id)).toEqual([
    ['hero', { title: 'Welcome' }],
    ['button', {}],
  ])
})

it('opens the panel of an answer that is edited in the form', async () => {
  const content = [
    block('accordion', 0, { title: 'Why?' }),
    block('text', 1, { html: '<p>So</p>' }),
  ]
  const { head, preview } = await site.open(await site.page('/faq/', content, { status: 'hidden' }))
  await preview.locator('main details:not([open])').waitFor()
  await head('Text').click()
  await preview.getByText('So', { exact: true }).waitFor()
})
