// The pictures in docs/editors, all of the studio starter. Each scene returns what to crop.

import { readFileSync } from 'node:fs'
import { around, SCALE, save } from './mount.ts'
import { openEditor } from './session.ts'

const whole = async (element) => ({ clip: await around([element], -1) })

/** Returns the rectangle of `element`, down to a little below `last`. */
async function topOf(element, last, padding) {
  const [outer, end] = [await around([element], -2), await around([last], padding)]
  return { ...outer, height: end.y + end.height - outer.y }
}

const scenes = {
  async overview({ tab, open, preview, button }) {
    await tab.setViewportSize({ width: 1280, height: 800 })
    await open('/about/')
    await preview.locator('h1').waitFor()
    const sidebar = await around([tab.locator('.sidebar')])
    const form = await around([tab.locator('.pane').first()])
    const frame = await around([tab.locator('iframe[title=Preview]')])
    const state = await around([button('Undo')])
    return {
      marks: [
        { x: sidebar.width - 32, y: 120 },
        { x: form.x + form.width - 40, y: form.y + 24 },
        { x: frame.x + frame.width - 36, y: frame.y + 130 },
        { x: state.x - 120, y: state.y + state.height / 2 },
      ],
    }
  },

  async blocks({ open, button, dialog }) {
    await open('/work/saltings/')
    await button('Add a block').click()
    return { clip: await topOf(dialog, dialog.getByRole('option').last(), 20) }
  },

  async columns({ tab, open }) {
    await open('/contact/')
    const row = tab.locator('.block', { has: tab.locator('.head', { hasText: 'Grid' }) })
    await row.locator('.head').click()
    return { clip: await topOf(row, row.getByText('On a phone they stack.'), 12) }
  },

  async 'focal-point'({ open, button, dialog }) {
    await open('/work/saltings/')
    await button('Focal point of image 1').first().click()
    await dialog.locator('img').evaluate((image) => image.decode())
    return whole(dialog)
  },

  async 'page-menu'({ tab, open, button }) {
    // With the preview hidden, a wide window has nothing behind the menu.
    await tab.setViewportSize({ width: 2000, height: 900 })
    await open('/work/')
    await button('Hide the preview').click()
    await button('Page actions').click()
    await tab.getByRole('menuitem', { name: 'New page below…' }).waitFor()
    const clip = await around([tab.getByRole('menu'), button('Publish')], 10)
    return { clip: { ...clip, x: clip.x - 14, width: clip.width + 14, height: clip.height + 14 } }
  },

  async access({ open, command, dialog }) {
    await open('/services/')
    await command('Who may see it…')
    await dialog.getByRole('checkbox').first().check()
    await dialog.getByLabel('Hide completely').waitFor()
    return whole(dialog)
  },

  async 'many-pages'({ tab, open }) {
    await tab.setViewportSize({ width: 1180, height: 900 })
    await open('/work/', 'children')
    for (const title of ['Saltings', 'Wend Lido']) await tab.getByLabel(`Select ${title}`).check()
    return {
      clip: await around([tab.getByRole('heading', { level: 1 }), tab.locator('.table')], 20),
    }
  },

  async samples({ tab }) {
    await tab.goto('/admin/')
    const offer = tab.locator('section.panel')
    await offer.getByRole('link').waitFor()
    return whole(offer)
  },

  // These two come last, since they change pages that the others show.
  async text({ tab, open, preview, button }) {
    await open('/work/stair-house/')
    await button('Widen the preview').click()
    const heading = preview.locator('main h2').first()
    await preview.locator('main h2 ~ * p, main h2 ~ p').first().click()
    const text = preview.locator('[contenteditable]:focus')
    await text.waitFor()
    // The menu opens below the caret only where it has room.
    await heading.evaluate((element) =>
      scrollBy({ top: element.getBoundingClientRect().top - 60, behavior: 'instant' }),
    )
    await tab.keyboard.press('Control+End')
    await tab.keyboard.press('Enter')
    await tab.keyboard.type('/list')
    const menu = tab.getByRole('listbox', { name: 'Insert' })
    await menu.getByRole('option', { name: 'Page list' }).waitFor()
    await tab.locator('.save-state', { hasText: 'Draft saved' }).waitFor()
    // What follows the text would show half cut off.
    await text.evaluate((element) => {
      for (const each of element.ownerDocument.querySelectorAll('main img'))
        each.style.visibility = 'hidden'
    })
    return { clip: await around([heading, text, menu], 24) }
  },

  async history({ tab, open, button, command, dialog }) {
    await open('/work/kiln-yard/')
    await tab.getByLabel('Kind of project').fill('Studios')
    await tab.getByLabel('Title', { exact: true }).fill('Kiln Yard Workshops')
    await tab.locator('.save-state', { hasText: 'Draft saved' }).waitFor()
    await button('Publish').click()
    await tab.locator('.save-state', { hasText: 'Published' }).waitFor()
    await command('History…')
    await dialog.getByRole('button', { name: /^Revision 1/ }).click()
    await button('Restore revision 1').waitFor()
    // The dialog is as high as the window allows.
    await tab.setViewportSize({ width: 1440, height: 400 })
    return whole(dialog)
  },
}

const FONT = 'node_modules/@fontsource-variable/inter/files/inter-latin-wght-normal.woff2'

/** The editor uses the system's font. This one makes the pictures alike on every machine. */
function useFont(base64) {
  if (window !== top) return
  document.fonts.add(new FontFace('Inter', Uint8Array.fromBase64(base64), { weight: '100 900' }))
  addEventListener('DOMContentLoaded', () => {
    document.body.style.fontFamily = 'Inter, sans-serif'
  })
}

const pictureOf =
  (name, scene) =>
  async ({ browser, starter }) => {
    const editor = await openEditor(browser, await starter('studio'), {
      viewport: { width: 1440, height: 900 },
      deviceScaleFactor: SCALE,
      locale: 'en-GB',
      reducedMotion: 'reduce',
    })
    await editor.tab.addInitScript(useFont, readFileSync(FONT, 'base64'))
    const crop = await scene(editor)
    await editor.tab.mouse.move(0, 0)
    await editor.tab.waitForLoadState('networkidle')
    await save(editor.tab, `docs/editors/pictures/${name}.webp`, crop)
  }

export const guidePictures = Object.fromEntries(
  Object.entries(scenes).map(([name, scene]) => [name, pictureOf(name, scene)]),
)
